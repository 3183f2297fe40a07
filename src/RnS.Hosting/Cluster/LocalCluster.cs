using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json;
using RnS.Results;

namespace RnS.Hosting.Cluster;

/// <summary>Where a local cluster can be reached.</summary>
internal sealed record LocalEndpoints(string Redis, IReadOnlyList<SiloEndpoints> Silos)
{
    public int Format { get; init; } = 1;
}

/// <summary>
/// A Redis and some silos as child processes on loopback. A silo that dies is replaced, and nothing outlives this
/// process.
/// </summary>
/// <param name="siloCommand">The program and arguments that start a silo, but for its ports and its Redis.</param>
/// <param name="data">Redis' folder. A cluster started on it again continues its runs.</param>
/// <param name="log">Gets the children's log lines.</param>
internal sealed class LocalCluster(IReadOnlyList<string> siloCommand, string data, Action<string> log)
{
    /// <summary>The silos' token.</summary>
    public string? Token { get; init; }

    public string? RedisPassword { get; init; }

    /// <summary>
    /// The silos serve HTTP on ports that count up from <paramref name="httpPort"/>. Port 0 picks free ones.
    /// </summary>
    public async Task RunAsync(
        int silos,
        int httpPort,
        int redisPort,
        Action<LocalEndpoints> ready,
        CancellationToken stop
    )
    {
        using var folderLock = LockFolder();
        var httpPorts = Enumerable.Range(0, silos).Select(i => httpPort == 0 ? 0 : httpPort + i).ToList();
        httpPorts.ForEach(port => PortClaim.Take(IPAddress.Loopback, port, "--http-port").Dispose());
        using var claim = PortClaim.Take(IPAddress.Loopback, redisPort, "--redis-port");
        using var redis = StartRedis(claim.Endpoint);
        using var leave = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var joined = httpPorts.ConvertAll(_ => new TaskCompletionSource<SiloEndpoints>(
            TaskCreationOptions.RunContinuationsAsynchronously
        ));
        var members = httpPorts
            .Select((port, i) => SuperviseSiloAsync($"silo {i + 1}", claim.Endpoint, port, joined[i], leave.Token))
            .ToList();
        var ended = Task.WhenAny([redis.Exited, .. members]);
        var allJoined = Task.WhenAll(joined.Select(silo => silo.Task));
        if (await Task.WhenAny(ended, allJoined) == allJoined)
        {
            ready(new($"{claim.Endpoint}", await allJoined));
        }

        var first = await ended;
        await leave.CancelAsync();
        await Task.WhenAll(members);
        await redis.StopAsync();
        if (first == redis.Exited)
        {
            throw new IOException("redis-server has ended. Start the cluster again to continue its runs.");
        }
    }

    private FileStream LockFolder()
    {
        try
        {
            Directory.CreateDirectory(data);
            return new(Path.Combine(data, "lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(
                $"--data: cannot use '{data}', perhaps because another cluster does. {error.Message}"
            );
        }
    }

    /// <summary>The settings go in on standard input, where no other user can see the password.</summary>
    private ChildProcess StartRedis(IPEndPoint endpoint)
    {
        var redis = new ChildProcess("redis", ["redis-server", "-"], Path.GetFullPath(data), log, []);
        var password = string.Concat(Encoding.UTF8.GetBytes(RedisPassword ?? "").Select(b => $"\\x{b:x2}"));
        redis.Input(
            FormattableString.Invariant(
                $"""
                bind {endpoint.Address}
                port {endpoint.Port}
                requirepass "{password}"
                appendonly yes
                save ""
                loglevel warning
                logfile redis.log

                """
            )
        );
        return redis;
    }

    private async Task SuperviseSiloAsync(
        string name,
        IPEndPoint redis,
        int httpPort,
        TaskCompletionSource<SiloEndpoints> joined,
        CancellationToken leave
    )
    {
        while (!leave.IsCancellationRequested)
        {
            string[] ports =
            [
                "--redis",
                $"{redis}",
                "--silo-port",
                "0",
                "--gateway-port",
                "0",
                "--http-port",
                httpPort.ToString(CultureInfo.InvariantCulture),
            ];
            using var silo = new ChildProcess(
                name,
                [.. siloCommand, .. ports, "--json"],
                Environment.CurrentDirectory,
                log,
                [("RNS_TOKEN", Token), ("RNS_REDIS_PASSWORD", RedisPassword)]
            );
            var announced = silo.ReadDocumentAsync();
            var stopped = Task.Delay(Timeout.Infinite, leave);
            if (await Task.WhenAny(announced, stopped) == announced)
            {
                var document = await announced;
                var endpoints = document is null
                    ? null
                    : JsonSerializer.Deserialize<SiloEndpoints>(document, Json.Compact);
                if (endpoints?.Url is null)
                {
                    await silo.Exited;
                    throw new IOException($"The cluster stopped because {name} could not start.");
                }

                joined.TrySetResult(endpoints);
                httpPort = new Uri(endpoints.Url).Port;
            }

            if (await Task.WhenAny(silo.Exited, stopped) == silo.Exited)
            {
                log($"{name} has ended, and is being started again.");
            }

            await silo.StopAsync();
        }
    }
}
