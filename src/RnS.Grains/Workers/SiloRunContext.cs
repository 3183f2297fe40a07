using System.Collections.Concurrent;
using System.Diagnostics;
using RnS.Engine;
using RnS.Grains.Contracts;
using RnS.Grains.Telemetry;
using RnS.Modelling;
using RnS.Scheduling;
using RnS.Storage;

namespace RnS.Grains.Workers;

/// <summary>
/// What one silo's grains share during one epoch: the study, a queue for the slots, and the signal to stop.
/// </summary>
internal sealed class SiloRunContext : IAsyncDisposable
{
    /// <summary>
    /// A lease that takes longer than this returns what it has, so that progress is saved and slots are shared.
    /// </summary>
    private static readonly TimeSpan LongestLease = TimeSpan.FromSeconds(1);

    /// <summary>Each slice of a lease is this many times as long as the one before.</summary>
    private const int SliceGrowth = 4;

    private readonly CancellationTokenSource _closing = new();
    private readonly ConcurrentDictionary<int, IGrainContext> _systems = new();
    private readonly EngineMetrics _metrics;
    private readonly Lazy<Task> _closed;

    public SiloRunContext(
        string worker,
        Study study,
        ModelFileWatch files,
        SlotPool slots,
        IRunStore store,
        EngineMetrics metrics
    )
    {
        Worker = worker;
        RunId = RunEpoch.RunOf(worker);
        Study = study;
        Files = files;
        Store = store;
        _metrics = metrics;
        Sampler = new(study);
        Closing = _closing.Token;
        Queue = slots.Open(() => study.Model.CreateSimulator(new(study.Options.Output, metrics.ModelRetried)));
        _closed = new(() => Task.Run(CloseAsync));
    }

    /// <summary>The key of this silo's worker grain.</summary>
    public string Worker { get; }

    public string RunId { get; }

    public Study Study { get; }

    public ModelFileWatch Files { get; }

    public Sampler Sampler { get; }

    public IRunStore Store { get; }

    public SlotPool.RunQueue Queue { get; }

    public CancellationToken Closing { get; }

    /// <summary>Notes a system's grain, to be deactivated when the epoch ends.</summary>
    public void Register(int system, IGrainContext grain) => _systems[system] = grain;

    public void Unregister(int system, IGrainContext grain) => _systems.TryRemove(new(system, grain));

    public Task<RangeMessage> GenerateAsync(LeaseMessage lease) =>
        Queue.RunAsync((Context: this, Lease: lease.ToLease()), static (job, simulator) =>
            job.Context.Generate(job.Lease, simulator)
        );

    public Task<ReportMessage> RerunAsync(LeaseMessage lease) => Queue.RunAsync(lease.ToLease(), Rerun);

    public ValueTask DisposeAsync() => new(_closed.Value);

    private async Task CloseAsync()
    {
        Files.Dispose();
        await _closing.CancelAsync();
        await Queue.CloseAsync();
        foreach (var grain in _systems.Values)
        {
            grain.Deactivate(new(DeactivationReasonCode.ApplicationRequested, "The epoch is over."));
        }

        _closing.Dispose();
    }

    /// <summary>Checks that what was simulated may be used, and returns the seconds that it took.</summary>
    private double EndSimulation(long began, int replications)
    {
        // A child that dies because its silo is stopping has not failed.
        Closing.ThrowIfCancellationRequested();
        Files.ThrowIfEdited();
        var seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
        _metrics.Simulated(replications, seconds);
        return seconds;
    }

    private ReportMessage Rerun(Lease lease, ISimulator simulator)
    {
        var began = Stopwatch.GetTimestamp();
        var outputs = lease.Rerun!.Simulate(Study, simulator, Closing);
        var seconds = EndSimulation(began, outputs.Length);
        return ReportMessage.Of(LeaseReport.OfRerun(lease, outputs, seconds));
    }

    /// <summary>Simulates in growing slices, with a look at the clock between them.</summary>
    private RangeMessage Generate(Lease lease, ISimulator simulator)
    {
        var began = Stopwatch.GetTimestamp();
        var values = new double[lease.Count];
        var order = lease.OrderToSimulate;
        var parameters = lease.Pass.Parameters;
        var summary = lease.From;

        // The stopping rule can be checked only if the range continues the summary.
        var checksRule = order.MayStop && lease.First == summary.N;
        var done = 0;
        var slice = simulator.Batch;
        ModelFailedException? failure;
        var isMet = false;
        do
        {
            var buffer = values.AsMemory(done, Math.Min(slice, values.Length - done));
            var batch = Sampler.Generate(simulator, order, summary, parameters, lease.First + done, buffer, Closing);
            done += batch.Values.Length;
            failure = batch.Failure;
            if (checksRule)
            {
                summary = Sampler.Fold(order, summary, parameters, batch);
                isMet = Sampler.IsMet(order, summary, parameters);
            }

            slice = Math.Max(simulator.Batch, SliceGrowth * slice);
        } while (done < values.Length && failure is null && !isMet && Stopwatch.GetElapsedTime(began) <= LongestLease);

        var seconds = EndSimulation(began, done);
        return new(lease.First, done == values.Length ? values : values[..done], failure?.Message, Unused: 0, seconds);
    }
}
