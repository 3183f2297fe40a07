using System.Net;
using System.Net.Sockets;

namespace RnS.Testing.Clusters;

/// <summary>A real <c>redis-server</c> on loopback, with its append-only file on.</summary>
internal sealed class RedisServer : IDisposable
{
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

    /// <summary>Below the range from which the system picks ports, so that nothing takes it while its server is down.</summary>
    public static int FreePort()
    {
        while (true)
        {
            try
            {
                using var trial = new TcpListener(IPAddress.Loopback, Random.Shared.Next(12_000, 30_000));
                trial.Start();
                return ((IPEndPoint)trial.LocalEndpoint).Port;
            }
            catch (SocketException)
            {
                // Taken.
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
        var process = _process = new(
            "redis-server",
            ["--bind", "127.0.0.1", "--port", $"{Port}", "--appendonly", "yes", "--save", "", .. _settings],
            _data.Root
        );
        await TestProcess.UntilAsync("Redis is ready", () =>
            process.Output.Contains("Ready to accept connections", StringComparison.Ordinal)
            || (process.Process.HasExited ? throw new InvalidOperationException(process.Output + process.Error) : false)
        );
    }

    public void Dispose()
    {
        Kill();
        _data.Dispose();
    }
}
