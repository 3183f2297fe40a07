using System.CommandLine;
using System.Net;
using RnS.Cli.Shell;
using RnS.Hosting.Cluster;
using RnS.Hosting.Tls;

namespace RnS.Cli.Commands;

internal sealed class SiloCommand : CliCommand
{
    private const int DefaultSiloPort = 11111;
    private const int DefaultGatewayPort = 30000;

    private readonly Option<string> _redis = TextOption(
        "--redis",
        "HOST:PORT",
        "Redis, with options such as ,ssl=true. Default: RNS_REDIS. The password is read from RNS_REDIS_PASSWORD."
    );
    private readonly Option<string> _redisAuthority = TextOption(
        "--redis-ca",
        "FILE",
        "A PEM file of the authority to trust for Redis. It turns TLS on."
    );
    private readonly Option<string> _cluster = TextOption(
        "--cluster",
        "ID",
        "The cluster's id. Several can share one Redis.",
        SiloOptions.DefaultCluster
    );
    private readonly Option<string> _bind = TextOption(
        "--bind",
        "IP",
        "The address to listen on. Any but loopback needs RNS_TOKEN.",
        "127.0.0.1"
    );
    private readonly Option<string> _advertise = TextOption(
        "--advertise",
        "HOST",
        "The address or name at which other silos reach this one. Default: the bound address, or this host's."
    );
    private readonly Option<int> _siloPort = ServerOptions.Port(
        "--silo-port",
        DefaultSiloPort,
        "The port for other silos."
    );
    private readonly Option<int> _gatewayPort = ServerOptions.Port(
        "--gateway-port",
        DefaultGatewayPort,
        "The port for Orleans clients: open only under mutual TLS, or on loopback with no token."
    );
    private readonly Option<int> _httpPort = ServerOptions.Port(
        "--http-port",
        ServerOptions.DefaultPort,
        "The port of the API and the live page."
    );
    private readonly Option<int> _workers = OverrideOptions.Workers();
    private readonly Option<string> _models = Models();
    private readonly Option<string> _certificate = TextOption(
        "--tls-cert",
        "FILE",
        "This silo's PEM certificate. It turns HTTPS on."
    );
    private readonly Option<string> _key = TextOption("--tls-key", "FILE", "The certificate's PEM key.");
    private readonly Option<string> _authority = TextOption(
        "--tls-ca",
        "FILE",
        "The PEM authority of the cluster's certificates. It turns on mutual TLS for silos and Orleans clients."
    );

    public SiloCommand()
        : base("silo", "Join a cluster, and serve its API. The token is read from RNS_TOKEN.")
    {
        Option[] options =
        [
            _redis,
            _redisAuthority,
            _cluster,
            _bind,
            _advertise,
            _siloPort,
            _gatewayPort,
            _httpPort,
            _workers,
            _models,
            _certificate,
            _key,
            _authority,
        ];
        Array.ForEach(options, Options.Add);
    }

    public static Option<string> Models() =>
        TextOption("--models", "DIR", "The folder of installed models, in which {installed: NAME} is NAME/model.yaml.");

    protected override async Task<int> RunAsync(ParseResult parsed, bool json, CancellationToken interrupt)
    {
        var announced = false;
        try
        {
            await new ClusterSilo(Read(parsed)).RunAsync(
                endpoints =>
                {
                    announced = true;
                    Announce(endpoints, json);
                },
                interrupt
            );
        }
        catch (Exception error) when (error is SiloExpelledException && announced)
        {
            // Standard output already holds its one document.
            return Terminal.Fail(json: false, ExitCode.Other, [error.Message]);
        }
        catch (Exception) when (interrupt.IsCancellationRequested && !announced)
        {
            // Orleans reports a cancelled start in several ways.
            Terminal.Note("Stopped before joining.");
        }

        return ExitCode.Done;
    }

    private static void Announce(SiloEndpoints endpoints, bool json)
    {
        if (json)
        {
            Terminal.WriteJson(endpoints);
        }
        else
        {
            Terminal.Write(
                $"Joined as {endpoints.Silo}. Serving {endpoints.Url}. "
                    + $"The gateway for Orleans clients is {endpoints.Gateway ?? "closed"}."
            );
        }
    }

    private static Option<string> TextOption(string name, string value, string description, string? fallback = null) =>
        new(name)
        {
            Description = description,
            HelpName = value,
            DefaultValueFactory = fallback is null ? null : _ => fallback,
        };

    private TlsIdentity? ReadIdentity(ParseResult parsed)
    {
        var certificate = parsed.GetValue(_certificate);
        var key = parsed.GetValue(_key);
        if (certificate is not null)
        {
            return TlsIdentity.Load(certificate, key);
        }

        if (key is not null)
        {
            throw new InvalidInputException("--tls-key needs --tls-cert.");
        }

        return null;
    }

    private SiloOptions Read(ParseResult parsed)
    {
        var connection = parsed.GetValue(_redis) ?? Secrets.Read("RNS_REDIS");
        if (connection is null)
        {
            throw new InvalidInputException(
                "Name the cluster's Redis with --redis or RNS_REDIS. 'rns cluster' starts a local cluster with its own."
            );
        }

        var identity = ReadIdentity(parsed);
        var redis = new RedisAddress(connection, Secrets.RedisPassword, parsed.GetValue(_redisAuthority), identity);
        if (!IPAddress.TryParse(parsed.GetValue(_bind), out var bind))
        {
            throw new InvalidInputException("--bind must be an IP address, such as 0.0.0.0.");
        }

        return new()
        {
            Redis = redis,
            Cluster = parsed.GetRequiredValue(_cluster),
            Bind = bind,
            Advertise = parsed.GetValue(_advertise),
            SiloPort = parsed.GetValue(_siloPort),
            GatewayPort = parsed.GetValue(_gatewayPort),
            HttpPort = parsed.GetValue(_httpPort),
            Workers = parsed.GetValue(_workers),
            Models = parsed.GetValue(_models),
            Token = Secrets.Token,
            Identity = identity,
            Authority = parsed.GetValue(_authority) is { } path ? new TlsAuthority(path) : null,
        };
    }
}
