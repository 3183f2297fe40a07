using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json;
using RnS.Models.Processes;
using RnS.Results;

namespace RnS.Hosting.Cluster;

/// <summary>Where a local cluster can be reached.</summary>
internal sealed record LocalEndpoints(string Redis, IReadOnlyList<SiloEndpoints> Silos)
{
    public int Format { get; init; } = 1;
}

/// <summary>A Redis and some silos as child processes on loopback. A silo that dies is replaced, and nothing outlives this process.</summary>
/// <param name="siloCommand">The program and arguments that start a silo, but for its ports and its Redis.</param>
/// <param name="data">Redis' folder. A cluster started on it again continues its runs.</param>
/// <param name="log">Gets the children's log lines.</param>
internal sealed class LocalCluster(IReadOnlyList<string> siloCommand, string data, Action<string> log)
{
    /// <summary>The silos' token.</summary>
    public string? Token { get; init; }

    public string? RedisPassword { get; init; }

    /// <summary>The silos serve HTTP on ports that count up from <paramref name="httpPort"/>. Port 0 picks free ones.</summary>
    public async Task RunAsync(
        int silos,
        int httpPort,
        int redisPort,
        Action<LocalEndpoints> ready,
        CancellationToken stop
    )
    {
        using var held = LockFolder();
        var httpPorts = Enumerable.Range(0, silos).Select(i => httpPort == 0 ? 0 : httpPort + i).ToList();
        httpPorts.ForEach(port => PortClaim.Take(IPAddress.Loopback, port, "--http-port").Dispose());
        using var claim = PortClaim.Take(IPAddress.Loopback, redisPort, "--redis-port");
        using var redis = StartRedis(claim.Endpoint);
        using var leave = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var joined = httpPorts.ConvertAll(_ => new TaskCompletionSource<SiloEndpoints>(
            TaskCreationOptions.RunContinuationsAsynchronously
        ));
        var members = httpPorts
            .Select((port, i) => KeepSiloAsync($"silo {i + 1}", claim.Endpoint, port, joined[i], leave.Token))
            .ToList();
        var (ended, all) = (Task.WhenAny([redis.Exited, .. members]), Task.WhenAll(joined.Select(silo => silo.Task)));
        if (await Task.WhenAny(ended, all) == all)
        {
            ready(new($"{claim.Endpoint}", await all));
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
    private Child StartRedis(IPEndPoint endpoint)
    {
        var redis = new Child("redis", ["redis-server", "-"], Path.GetFullPath(data), log, []);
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

    private async Task KeepSiloAsync(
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
            using var silo = new Child(
                name,
                [.. siloCommand, .. ports, "--json"],
                Environment.CurrentDirectory,
                log,
                [("RNS_TOKEN", Token), ("RNS_REDIS_PASSWORD", RedisPassword)]
            );
            var (announced, stopped) = (silo.ReadDocumentAsync(), Task.Delay(Timeout.Infinite, leave));
            if (await Task.WhenAny(announced, stopped) == announced)
            {
                var endpoints = await announced is { } document
                    ? JsonSerializer.Deserialize<SiloEndpoints>(document, Json.Compact)
                    : null;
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

    /// <summary>A process in a session of its own, so that Ctrl-C reaches only the parent, which stops the silos before Redis.</summary>
    private sealed class Child : IDisposable
    {
        private readonly ProcessTreeKiller _warden = new();
        private readonly Process _process;

        public Child(
            string name,
            IReadOnlyList<string> command,
            string directory,
            Action<string> log,
            (string Name, string? Value)[] secrets
        )
        {
            _process = new()
            {
                StartInfo = Executables.Detached(Executables.Locate(command[0], directory), command.Skip(1), directory),
            };
            foreach (var (variable, value) in secrets.Where(secret => secret.Value is not null))
            {
                _process.StartInfo.Environment[variable] = value;
            }

            _process.ErrorDataReceived += (_, line) =>
            {
                if (!string.IsNullOrEmpty(line.Data))
                {
                    log($"[{name}] {line.Data}");
                }
            };
            _warden.Start(_process);
            _process.BeginErrorReadLine();
            Exited = _process.WaitForExitAsync();
        }

        public Task Exited { get; }

        public void Input(string text)
        {
            _process.StandardInput.Write(text);
            _process.StandardInput.Close();
        }

        /// <summary>The first JSON document on its output, or null if it ends with none.</summary>
        public async Task<string?> ReadDocumentAsync()
        {
            var document = new StringBuilder();
            while (await _process.StandardOutput.ReadLineAsync() is { } line)
            {
                document.AppendLine(line);
                if (line == "}")
                {
                    return document.ToString();
                }
            }

            return null;
        }

        /// <summary>Asks it to end, and gives it the time that a silo takes to leave.</summary>
        public async Task StopAsync()
        {
            if (!Exited.IsCompleted && !OperatingSystem.IsWindows())
            {
                using var signal = Process.Start(
                    "/bin/sh",
                    ["-c", FormattableString.Invariant($"kill {_process.Id} 2>/dev/null")]
                );
                await Task.WhenAny(Exited, Task.Delay(TimeSpan.FromSeconds(30)));
            }
        }

        public void Dispose()
        {
            _warden.End(_process);
            _warden.Dispose();
            _process.Dispose();
        }
    }
}
