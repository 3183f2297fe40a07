using System.Collections.Concurrent;
using RnS.Experiments.Files;
using RnS.Hosting.Embedded;
using RnS.Hosting.Telemetry;
using RnS.Results;
using RnS.Storage;
using RnS.Testing.Clusters;

namespace RnS.Hosting.Tests.Telemetry;

/// <summary>A run on an embedded silo whose telemetry is set up by the given variables.</summary>
internal sealed class ObservedRun : IAsyncDisposable
{
    public const string Id = "observed";

    private readonly TempFolder _folder = new();
    private readonly RunDirectory _directory;
    private EmbeddedSilo? _silo;

    private ObservedRun() => _directory = RunDirectory.Create(_folder[Id], Id);

    public ConcurrentQueue<string> Warnings { get; } = [];

    public IServiceProvider Services => _silo!.Services;

    /// <summary>Variables are given as NAME=VALUE, without their <c>OTEL_</c>.</summary>
    public static TelemetrySettings Settings(
        bool isSilo,
        Action<string> warn,
        TimeSpan flushTimeout,
        params string[] variables
    ) =>
        new(
            variables
                .Select(variable => variable.Split('=', 2))
                .Select(pair => KeyValuePair.Create($"OTEL_{pair[0]}", pair[1])),
            isSilo,
            warn
        )
        {
            FlushTimeout = flushTimeout,
        };

    /// <summary>The flush timeout is long, so that what is flushed does not depend on the machine's load.</summary>
    public static async Task<ObservedRun> StartAsync(bool isSilo, params string[] variables)
    {
        var run = new ObservedRun();
        var settings = Settings(isSilo, run.Warnings.Enqueue, TimeSpan.FromMinutes(5), variables);
        run._silo = await EmbeddedSilo.StartAsync(run._directory, 1, builder => builder.AddTelemetry(settings));
        return run;
    }

    public Task SubmitAsync(string experiment) =>
        _silo!.Runs.SubmitAsync(Id, ExperimentReader.Parse(experiment, "experiment.yaml", ModelPolicy.Local));

    public async Task<SelectionResult> FinishAsync()
    {
        await SubmitAsync(StallingModel.Experiment(systems: 20, holdFrom: int.MaxValue, delta: "1"));
        return (await _silo!.Runs.WatchAsync(Id, default).LastAsync()).Result!;
    }

    public Task<RunStatus> CancelAsync() => _silo!.Runs.CancelAsync(Id);

    public async ValueTask DisposeAsync()
    {
        await _silo!.DisposeAsync();
        _directory.Dispose();
        _folder.Dispose();
    }
}
