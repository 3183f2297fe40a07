using System.Net;
using System.Net.Sockets;

namespace RnS.Testing.Clusters;

/// <summary>A real <c>redis-server</c> on loopback, with its append-only file on.</summary>
internal sealed class RedisServer : IDisposable
{
    private const int FirstPort = 12_000;
    private const int LastPort = 30_000;

    private readonly TempFolder _data = new();
    private readonly string[] _settings;
    private TestProcess? _process;

    private RedisServer(Func<int, string[]>? settings) => _settings = settings?.Invoke(Port) ?? [];

    public int Port { get; } = FreePort();

    public string Address => $"127.0.0.1:{Port}";

    /// <summary><paramref name="settings"/> makes more arguments from the port.</summary>
    public static async Task<RedisServer> StartAsync(Func<int, string[]>? settings = null)
    {
        var redis = new RedisServer(settings);
        await redis.RestartAsync();
        return redis;
    }

    /// <summary>
    /// A free port below the range from which the system picks ports, so that nothing takes it while its server is
    /// down.
    /// </summary>
    public static int FreePort()
    {
        while (true)
        {
            try
            {
                using var trial = new TcpListener(IPAddress.Loopback, Random.Shared.Next(FirstPort, LastPort));
                trial.Start();
                return ((IPEndPoint)trial.LocalEndpoint).Port;
            }
            catch (SocketException)
            {
                // The port is taken, so another is tried.
            }
        }
    }

    public void Kill()
    {
        _process?.Dispose();
        _process = null;
    }

    public async Task RestartAsync()
    {
        Kill();
        _process = new(
            "redis-server",
            ["--bind", "127.0.0.1", "--port", $"{Port}", "--appendonly", "yes", "--save", "", .. _settings],
            _data.Root
        );
        await _process.UntilPrintedAsync("Ready to accept connections");
    }

    public void Dispose()
    {
        Kill();
        _data.Dispose();
    }
}
