using System.Collections.Concurrent;
using RnS.Grains.Contracts;
using RnS.Grains.Loading;
using RnS.Grains.Telemetry;
using RnS.Storage;

namespace RnS.Grains.Workers;

/// <summary>
/// A silo's open <see cref="SiloRunContext"/>s, by epoch. They close before the silo stops, so that no child process
/// outlives it.
/// </summary>
internal sealed class SiloRunContexts(
    SlotPool slots,
    IRunStore store,
    ExperimentCache experiments,
    EngineMetrics metrics,
    TimeProvider time
) : IAsyncDisposable
{
    /// <summary>A user's class may ignore cancellation, and its thread cannot be killed.</summary>
    private static readonly TimeSpan CloseTimeout = TimeSpan.FromSeconds(5);

    private readonly ConcurrentDictionary<string, SiloRunContext> _open = new();

    public SiloRunContext? Find(string epoch) => _open.GetValueOrDefault(epoch);

    /// <exception cref="InvalidInputException">
    /// This silo lacks the run's model, or has another version of it.
    /// </exception>
    public async Task<SiloRunContext> OpenAsync(string worker)
    {
        var (experiment, fingerprint) = await experiments.LoadAsync(RunEpoch.RunOf(worker));
        var files = new ModelFileWatch(experiment.Study.Model, fingerprint.Files, time);
        var context = new SiloRunContext(worker, experiment.Study, files, slots, store, metrics);
        _open[RunEpoch.EpochOf(worker)] = context;
        return context;
    }

    public async Task CloseAsync(SiloRunContext context)
    {
        await context
            .DisposeAsync()
            .AsTask()
            .WaitAsync(CloseTimeout, time)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _open.TryRemove(new(RunEpoch.EpochOf(context.Worker), context));
    }

    public async ValueTask DisposeAsync() => await Task.WhenAll(_open.Values.Select(CloseAsync));
}
