using System.CommandLine;
using System.Globalization;
using RnS.Cli.Shell;
using RnS.Hosting.Cluster;

namespace RnS.Cli.Commands;

internal sealed class ClusterCommand : CliCommand
{
    private const int MaxSilos = 64;

    private readonly Option<int> _silos = new("--silos")
    {
        Description = "How many silo processes to start.",
        DefaultValueFactory = _ => 2,
    };
    private readonly Option<int> _workers = OverrideOptions.Workers();
    private readonly Option<string> _models = SiloCommand.Models();
    private readonly Option<string> _data = new("--data")
    {
        Description = "Redis' folder. Starting on it again continues its runs.",
        HelpName = "DIR",
        DefaultValueFactory = _ => "rns-cluster",
    };
    private readonly Option<int> _httpPort = ServerOptions.Port(
        "--http-port",
        ServerOptions.DefaultPort,
        "The first silo's HTTP port. The others count up from it."
    );
    private readonly Option<int> _redisPort = ServerOptions.Port("--redis-port", 0, "Redis' port.");

    public ClusterCommand()
        : base("cluster", "Start a cluster on this machine: a redis-server and several silo processes, until Ctrl-C.")
    {
        _workers.Description = "Replications that each silo runs at once.";
        _workers.DefaultValueFactory = _ => 1;
        Array.ForEach<Option>([_silos, _workers, _models, _data, _httpPort, _redisPort], Options.Add);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, bool json, CancellationToken interrupt)
    {
        var silos = parsed.GetValue(_silos);
        var httpPort = parsed.GetValue(_httpPort);
        if (silos is < 1 or > MaxSilos || httpPort + silos - 1 > ushort.MaxValue)
        {
            throw new InvalidInputException(
                $"--silos must be from 1 to {MaxSilos}, with a port for each from --http-port up."
            );
        }

        List<string> command =
        [
            .. OwnCommand(),
            "silo",
            "--workers",
            parsed.GetValue(_workers).ToString(CultureInfo.InvariantCulture),
        ];
        if (parsed.GetValue(_models) is { } models)
        {
            if (!Directory.Exists(models))
            {
                throw new InvalidInputException($"--models: there is no folder '{models}'.");
            }

            command.AddRange(["--models", Path.GetFullPath(models)]);
        }

        var cluster = new LocalCluster(command, parsed.GetRequiredValue(_data), Terminal.Note)
        {
            Token = Secrets.Token,
            RedisPassword = Secrets.RedisPassword,
        };
        await cluster.RunAsync(
            silos,
            httpPort,
            parsed.GetValue(_redisPort),
            endpoints => Announce(endpoints, json),
            interrupt
        );
        return ExitCode.Done;
    }

    /// <summary>
    /// The command that starts this tool, which is either its own executable or an assembly that <c>dotnet</c> runs.
    /// </summary>
    private static string[] OwnCommand() =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, typeof(ClusterCommand).Assembly.Location]
            : [Environment.ProcessPath!];

    private static void Announce(LocalEndpoints endpoints, bool json)
    {
        if (json)
        {
            Terminal.WriteJson(endpoints);
        }
        else
        {
            Terminal.Write($"The cluster is up, with Redis at {endpoints.Redis}. Ctrl-C stops it. To use it:");
            Terminal.Write($"  rns run FILE --server {string.Join(',', endpoints.Silos.Select(silo => silo.Url))}");
        }
    }
}
