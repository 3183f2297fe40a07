using System.Collections.Concurrent;
using RnS.Grains.Contracts;
using RnS.Grains.Telemetry;
using RnS.Storage;

namespace RnS.Grains.Workers;

/// <summary>A silo's open workshops, by term. They close before the silo stops, so that no child process outlives it.</summary>
internal sealed class Workshops(SlotPool slots, IRunStore store, ExperimentCache experiments, EngineMetrics metrics)
    : IAsyncDisposable
{
    /// <summary>A user's class may ignore cancellation, and its thread cannot be killed.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly ConcurrentDictionary<string, Workshop> _open = new();

    public Workshop? Find(string term) => _open.GetValueOrDefault(term);

    /// <exception cref="InvalidInputException">This silo lacks the run's model, or has another version of it.</exception>
    public async Task<Workshop> OpenAsync(string worker)
    {
        var experiment = await experiments.LoadAsync(Term.RunOf(worker));
        return _open[Term.TermOf(worker)] = new(worker, experiment.Study, slots, store, metrics);
    }

    public async Task CloseAsync(Workshop shop)
    {
        await shop.DisposeAsync().AsTask().WaitAsync(Patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _open.TryRemove(new(Term.TermOf(shop.Worker), shop));
    }

    public async ValueTask DisposeAsync() => await Task.WhenAll(_open.Values.Select(CloseAsync));
}
