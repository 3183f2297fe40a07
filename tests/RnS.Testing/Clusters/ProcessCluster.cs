using System.Globalization;
using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using RnS.Results;

namespace RnS.Testing.Clusters;

/// <summary>
/// Silos as separate processes on a real Redis, all on loopback, with the means to use and to harm them.
/// </summary>
internal sealed class ProcessCluster : IDisposable
{
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false })
    {
        Timeout = TimeSpan.FromSeconds(45),
    };
    private readonly List<TestProcess> _processes = [];
    private readonly int _workers;

    private ProcessCluster(RedisServer redis, int workers)
    {
        Redis = redis;
        _workers = workers;
    }

    public RedisServer Redis { get; }

    public TempFolder Folder { get; } = new();

    /// <summary>The silos that should be answering.</summary>
    public List<SiloProcess> Silos { get; } = [];

    /// <summary>More environment variables for the silos started from now on.</summary>
    public Dictionary<string, string> Environment { get; } = [];

    /// <summary>What every silo, alive or dead, has logged, in order of time.</summary>
    public string Log =>
        string.Join(
            '\n',
            _processes
                .SelectMany(
                    (process, i) =>
                        process
                            .Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                            .Select(line => $"{line} [silo {i}]")
                )
                .Order(StringComparer.Ordinal)
        );

    public static async Task<ProcessCluster> StartAsync(int silos, int workers)
    {
        var cluster = new ProcessCluster(await RedisServer.StartAsync(), workers);
        try
        {
            Directory.CreateDirectory(cluster.Folder["models"]);
            await cluster.GrowToAsync(silos);
            return cluster;
        }
        catch
        {
            cluster.Dispose();
            throw;
        }
    }

    /// <summary>Installs a model, given the <c>model</c> section of an experiment, and returns its folder.</summary>
    public string Install(string name, string model) =>
        Path.GetDirectoryName(Folder.Write($"models/{name}/model.yaml", $"model: {model}\n"))!;

    public void Install<TModel>(string name)
        where TModel : IModel => Install(name, AssemblySection<TModel>());

    public static string AssemblySection<TModel>() =>
        JsonSerializer.Serialize(new { assembly = typeof(TModel).Assembly.Location, type = typeof(TModel).FullName });

    /// <summary>Starts silos, all at once and on new ports, until there are this many.</summary>
    public async Task<SiloProcess[]> GrowToAsync(int silos)
    {
        string[] arguments =
        [
            "silo",
            "--json",
            "--redis",
            Redis.Address,
            "--silo-port",
            "0",
            "--gateway-port",
            "0",
            "--http-port",
            "0",
            "--workers",
            $"{_workers}",
            "--models",
            Folder["models"],
        ];
        var started = Enumerable
            .Range(0, Math.Max(0, silos - Silos.Count))
            .Select(_ => TestProcess.Rns(arguments, Folder.Root, Environment))
            .ToList();
        _processes.AddRange(started);
        var joined = await Task.WhenAll(started.Select(SiloProcess.JoinedAsync));
        Silos.AddRange(joined);
        return joined;
    }

    /// <summary>Sends KILL, STOP or TERM to the silo alone, and no longer asks it anything.</summary>
    public Task LoseAsync(SiloProcess silo, string signal = "KILL")
    {
        Silos.Remove(silo);
        return silo.Process.SignalAsync(signal);
    }

    /// <summary>Kills every silo, and starts as many on new ports.</summary>
    public async Task ReplaceAllAsync()
    {
        var all = Silos.ToList();
        await Task.WhenAll(all.Select(silo => LoseAsync(silo)));
        await GrowToAsync(all.Count);
    }

    /// <summary>
    /// The replications from which each coordinator of a run began, by the silo's log, with the latest last.
    /// </summary>
    public IReadOnlyList<(TestProcess Silo, long From)> Terms(string run) =>
        [
            .. _processes
                .SelectMany(process =>
                    Regex
                        .Matches(process.Error, $@"(?m)^(\S+) .* Run {run} is going: .* from (\d+) replications")
                        .Select(match => (process, match))
                )
                .OrderBy(term => term.match.Groups[1].Value, StringComparer.Ordinal)
                .Select(term => (term.process, long.Parse(term.match.Groups[2].Value, CultureInfo.InvariantCulture))),
        ];

    public async Task<SiloProcess> CoordinatorAsync(string run)
    {
        SiloProcess? Find() => Terms(run) is [.., var last] ? Silos.Find(silo => silo.Process == last.Silo) : null;
        await UntilAsync($"a live silo coordinates {run}", () => Task.FromResult(Find() is not null));
        return Find()!;
    }

    public Task<RunStatus> SubmitAsync(string run, string experiment) =>
        CallAsync<RunStatus>(HttpMethod.Put, $"/{run}", experiment);

    public Task<RunStatus> CancelAsync(string run) => CallAsync<RunStatus>(HttpMethod.Post, $"/{run}/cancel");

    public Task<RunStatus> ResumeAsync(string run) => CallAsync<RunStatus>(HttpMethod.Post, $"/{run}/resume");

    public Task<RunStatus> StatusAsync(string run) => CallAsync<RunStatus>(HttpMethod.Get, $"/{run}");

    /// <summary>The statuses as last stored, each after its checkpoint. Asking for them wakes no coordinator.</summary>
    public async Task<RunStatus[]> ListAsync() =>
        (await CallAsync<Dictionary<string, RunStatus[]>>(HttpMethod.Get, ""))["runs"];

    public async Task<RunStatus> StoredAsync(string run) => (await ListAsync()).Single(status => status.Id == run);

    public async Task<SelectionResult> ResultAsync(string run, TimeSpan pause = default)
    {
        RunStatus? status = null;
        await UntilAsync($"{run} ends", async () =>
        {
            await Task.Delay(pause);
            status = await StatusAsync(run);
            return status.State != RunState.Running;
        });
        if (status!.Result is null)
        {
            throw new InvalidOperationException($"{status.Error}\n{Log}");
        }

        return status.Result;
    }

    /// <summary>
    /// Like <see cref="TestProcess.UntilAsync(string, Func{Task{bool}})"/>, but a hang shows the silos' logs.
    /// </summary>
    public async Task UntilAsync(string what, Func<Task<bool>> condition)
    {
        try
        {
            await TestProcess.UntilAsync(what, condition);
        }
        catch (TimeoutException error)
        {
            throw new InvalidOperationException($"{error.Message}\n{Log}");
        }
    }

    public void Dispose()
    {
        _processes.ForEach(process => process.Dispose());
        Redis.Dispose();
        Folder.Dispose();
        _http.Dispose();
    }

    /// <summary>Asks the silos in turn until one gives an answer that is no outage.</summary>
    private async Task<T> CallAsync<T>(HttpMethod method, string path, string? body = null)
    {
        var attempt = 0;
        var answer = "";
        await UntilAsync($"{method} {path} is answered", async () =>
        {
            var silo = Silos[attempt % Silos.Count];
            attempt++;
            try
            {
                using var request = new HttpRequestMessage(method, $"{silo.Url}/api/v1/runs{path}")
                {
                    Content = body is null ? null : new StringContent(body),
                };
                using var response = await _http.SendAsync(request);
                answer = await response.Content.ReadAsStringAsync();
                if (!response.IsSuccessStatusCode && response.StatusCode != HttpStatusCode.ServiceUnavailable)
                {
                    throw new InvalidOperationException($"{answer}\n{Log}");
                }

                return response.IsSuccessStatusCode;
            }
            catch (Exception error) when (error is HttpRequestException or TaskCanceledException)
            {
                return false;
            }
        });
        return JsonSerializer.Deserialize<T>(answer, Json.Compact)!;
    }
}
