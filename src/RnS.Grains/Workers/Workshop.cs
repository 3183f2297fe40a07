using System.Collections.Concurrent;
using System.Diagnostics;
using RnS.Engine;
using RnS.Grains.Contracts;
using RnS.Grains.Telemetry;
using RnS.Modelling;
using RnS.Statistics;
using RnS.Storage;

namespace RnS.Grains.Workers;

/// <summary>What one silo's grains share during one term: the study, a lane of slots, and the signal to stop.</summary>
internal sealed class Workshop : IAsyncDisposable
{
    /// <summary>A lease that takes longer than this returns what it has, so that progress is saved and slots are shared.</summary>
    private static readonly TimeSpan LongestLease = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource _closing = new();
    private readonly ConcurrentDictionary<int, IGrainContext> _systems = new();
    private readonly EngineMetrics _metrics;
    private readonly Lazy<Task> _closed;

    public Workshop(string worker, Study study, SlotPool slots, IRunStore store, EngineMetrics metrics)
    {
        (Worker, Run, Study, Store, _metrics) = (worker, Term.RunOf(worker), study, store, metrics);
        Sampler = new(study);
        Closing = _closing.Token;
        Lane = slots.Open(() => study.Model.CreateSimulator(new(study.Options.Output, metrics.ModelRetried)));
        _closed = new(() => Task.Run(CloseAsync));
    }

    /// <summary>The key of this silo's worker grain.</summary>
    public string Worker { get; }

    public string Run { get; }

    public Study Study { get; }

    public Sampler Sampler { get; }

    public IRunStore Store { get; }

    public SlotPool.Lane Lane { get; }

    public CancellationToken Closing { get; }

    public void Enter(int system, IGrainContext grain) => _systems[system] = grain;

    public void Leave(int system, IGrainContext grain) => _systems.TryRemove(new(system, grain));

    public Task<Generated> GenerateAsync(Lease lease) =>
        Lane.RunAsync((Shop: this, Lease: lease), static (job, simulator) => job.Shop.Generate(job.Lease, simulator));

    public ValueTask DisposeAsync() => new(_closed.Value);

    private async Task CloseAsync()
    {
        await _closing.CancelAsync();
        await Lane.CloseAsync();
        foreach (var grain in _systems.Values)
        {
            grain.Deactivate(new(DeactivationReasonCode.ApplicationRequested, "The term is over."));
        }

        _closing.Dispose();
    }

    /// <summary>Simulates in growing slices, with a look at the clock between them.</summary>
    private Generated Generate(Lease lease, ISimulator simulator)
    {
        var began = Stopwatch.GetTimestamp();
        var (values, order, roundParameters) = (new double[lease.Count], lease.Watched, lease.Pass.Parameters);
        var (summary, done, traits) = (lease.From.ToSummary(), 0, Traits.None);
        var watches = order.MayStop && lease.First == summary.N;
        ModelFailedException? failure;
        for (var slice = simulator.Batch; ; slice = Math.Max(simulator.Batch, 4 * slice))
        {
            var batch = Sampler.Generate(
                simulator,
                order,
                summary,
                roundParameters,
                lease.First + done,
                values.AsMemory(done, Math.Min(slice, values.Length - done)),
                Closing
            );
            (done, traits, failure) = (done + batch.Values.Length, traits | batch.Traits, batch.Failure);
            summary = watches ? Sampler.Fold(order, summary, roundParameters, batch) : summary;
            if (
                done == values.Length
                || failure is not null
                || (watches && Sampler.IsMet(order, summary, roundParameters))
                || Stopwatch.GetElapsedTime(began) > LongestLease
            )
            {
                break;
            }
        }

        // A child that dies because its silo is stopping has not failed.
        Closing.ThrowIfCancellationRequested();
        var seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
        _metrics.Simulated(done, seconds);
        return new(
            lease.First,
            done == values.Length ? values : values[..done],
            failure?.Message,
            (byte)traits,
            seconds
        );
    }
}
