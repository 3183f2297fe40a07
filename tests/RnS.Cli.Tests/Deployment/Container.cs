using System.Text.RegularExpressions;
using RnS.Testing.Clusters;

namespace RnS.Cli.Tests.Deployment;

/// <summary>
/// A rendered container, run as a plain process. Its command and environment are kept as they are, but that host
/// names, ports and mount paths become loopback, free ports and folders here.
/// </summary>
internal sealed partial class Container : IDisposable
{
    private readonly Dictionary<string, string> _places = new() { ["0.0.0.0"] = "127.0.0.1" };
    private readonly TempFolder _scratch = new();
    private readonly string[] _command;
    private readonly Dictionary<string, string> _environment;
    private TestProcess? _process;

    /// <summary>A command that starts with <c>silo</c> follows the image's entry point, <c>rns</c>.</summary>
    public Container(string[] command, Dictionary<string, string> environment, params string[] ports)
    {
        _command = command;
        _environment = environment;
        Array.ForEach(ports, port => _places[port] = $"{RedisServer.FreePort()}");
    }

    public TestProcess Process => _process!;

    public string Address(string port) => $"127.0.0.1:{_places[port]}";

    /// <summary>Mounts a folder, or else a new and empty one.</summary>
    public string Mount(string path, string? folder = null)
    {
        _places[path] = folder ?? Directory.CreateDirectory(_scratch[$"{_places.Count}"]).FullName;
        return _places[path];
    }

    /// <summary>Starts it on a network that takes each known HOST:PORT to an address on loopback.</summary>
    public void Start(Dictionary<string, string> network)
    {
        foreach (var (name, address) in network)
        {
            _places[name] = address;
        }

        _process = Run(_command);
    }

    /// <summary>Runs a command as if inside the container.</summary>
    public async Task<bool> SucceedsAsync(string[] command)
    {
        using var process = Run(command);
        return (await process.FinishAsync()).ExitCode == 0;
    }

    public Task UntilAsync(string what, Func<Task<bool>> condition) => TestProcess.UntilAsync(what, async () =>
        {
            if (Process.Process.HasExited)
            {
                throw new InvalidOperationException($"{_command[0]} ended.\n{Process.Output}{Process.Error}");
            }

            try
            {
                return await condition();
            }
            catch (HttpRequestException)
            {
                return false;
            }
        });

    public string Map(string text)
    {
        var places = string.Join('|', _places.Keys.OrderByDescending(place => place.Length).Select(Regex.Escape));
        var mapped = Regex.Replace(text, $@"(?<![\w.])(?:{places})(?!\w)", place => _places[place.Value]);
        Assert.All(HostAndPort().Matches(mapped), address =>
            Assert.StartsWith("127.0.0.1:", address.Value, StringComparison.Ordinal)
        );
        return mapped;
    }

    public void Dispose()
    {
        _process?.Dispose();
        _scratch.Dispose();
    }

    [GeneratedRegex(@"[\w.-]*:\d{4,5}\b")]
    private static partial Regex HostAndPort();

    private TestProcess Run(string[] command)
    {
        var arguments = command.Select(Map).ToArray();
        var environment = _environment.ToDictionary(variable => variable.Key, variable => Map(variable.Value));
        return arguments is ["silo", ..]
            ? TestProcess.Rns(arguments, _scratch.Root, environment)
            : new(arguments[0], arguments[1..], _scratch.Root, environment);
    }
}
