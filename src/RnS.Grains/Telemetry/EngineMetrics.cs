using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using RnS.Grains.Workers;
using RnS.Results;

namespace RnS.Grains.Telemetry;

/// <summary>
/// A silo's metrics. None has a label for the system, and only gauges have one for the run: they are read from the
/// runs that are going, so a finished run's series go away.
/// </summary>
internal sealed class EngineMetrics
{
    public const string Name = "RnS";

    private static readonly KeyValuePair<string, object?> ByModel = new("cause", "model"), ByLostWork = new("cause", "lost_work");
    private static readonly InstrumentAdvice<double> Seconds = new() { HistogramBucketBoundaries = [1e-6, 1e-5, 1e-4, 1e-3, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 1000, 10000] };

    private readonly ConcurrentDictionary<Watched, bool> _runs = new();
    private readonly Counter<long> _folded, _simulated, _retries, _failures;
    private readonly Counter<double> _busyTime;
    private readonly Histogram<double> _replicationTime, _roundTime, _checkpointTime;

    public EngineMetrics(IMeterFactory meters, SlotPool slots)
    {
        var meter = meters.Create(Name);
        _folded = meter.CreateCounter<long>("rns.replications", "{replication}", "Replications that entered a result, counted on the coordinator's silo.");
        _simulated = meter.CreateCounter<long>("rns.replications.simulated", "{replication}", "Replications simulated on this silo, needed or not.");
        _retries = meter.CreateCounter<long>("rns.retries", "{retry}", "Work done again, because the model misbehaved or because a lease was lost.");
        _failures = meter.CreateCounter<long>("rns.model.failures", "{run}", "Runs ended by a failure of the model.");
        _busyTime = meter.CreateCounter<double>("rns.slots.time", "s", "Time that slots spent simulating.");
        _replicationTime = meter.CreateHistogram("rns.replication.duration", "s", "The mean time of a replication in each lease.", null, Seconds);
        _roundTime = meter.CreateHistogram("rns.round.duration", "s", "The time from a round's orders to its last report.", null, Seconds);
        _checkpointTime = meter.CreateHistogram("rns.checkpoint.duration", "s", "The time to encode and store a checkpoint frame.", null, Seconds);
        meter.CreateObservableGauge("rns.slots.capacity", () => slots.Slots, "{slot}", "This silo's simulation slots.");
        meter.CreateObservableGauge("rns.slots.busy", () => slots.Busy, "{slot}", "Slots that are simulating now.");
        meter.CreateObservableGauge("rns.queue.depth", () => slots.Queued, "{lease}", "Leases waiting for a slot on this silo.");
        meter.CreateObservableGauge("rns.runs.active", () => _runs.Count, "{run}", "Runs whose coordinator is on this silo.");

        void PerRun(string name, string? unit, string description, Func<RunStatus, int, double?> read) => meter.CreateObservableGauge(
            name,
            () => _runs.Keys.Select(run => run.Read()).Select(run => (run.Status.Id, Value: read(run.Status, run.Orders)))
                .Where(run => run.Value is not null).Select(run => new Measurement<double>(run.Value!.Value, new KeyValuePair<string, object?>("run", run.Id))),
            unit,
            description);

        PerRun("rns.run.replications", "{replication}", "A run's replications so far.", (status, _) => status.Replications);
        PerRun("rns.run.orders", "{order}", "Orders of the current round that are not done.", (_, orders) => orders);
        PerRun("rns.systems.open", "{system}", "Systems still in contention.", (status, _) => status.Open);
        PerRun("rns.systems.stopped", "{system}", "Systems no longer being sampled.", (status, _) => status.Systems - status.Open);
        PerRun("rns.leader.estimate", "{output}", "The leader's estimate.", (status, _) => status.Leaders is [var leader, ..] ? leader.Estimate : null);
        PerRun("rns.certified_gap", "{output}", "How much better than the leader another system may still be.", (status, _) => status.CertifiedGap);
        PerRun("rns.delta", "{output}", "The gap at which the run ends.", (status, _) => status.Delta);

        // A counter that starts at zero lets a rate see its first rise.
        _folded.Add(0);
        _simulated.Add(0);
        _busyTime.Add(0);
        _failures.Add(0);
        _retries.Add(0, ByModel);
        _retries.Add(0, ByLostWork);
    }

    /// <summary>Reports a run's gauges until the result is disposed.</summary>
    public IDisposable Watch(Func<(RunStatus Status, int Orders)> read)
    {
        var watched = new Watched(this, read);
        _runs[watched] = true;
        return watched;
    }

    public void Folded(long replications) => _folded.Add(replications);

    public void Simulated(int replications, double seconds)
    {
        _simulated.Add(replications);
        _busyTime.Add(seconds);
        _replicationTime.Record(seconds / Math.Max(1, replications));
    }

    public void ModelRetried() => _retries.Add(1, ByModel);

    public void LeasesRetried(int leases) => _retries.Add(leases, ByLostWork);

    public void ModelFailed() => _failures.Add(1);

    public void RoundEnded(TimeSpan took) => _roundTime.Record(took.TotalSeconds);

    public void Checkpointed(TimeSpan took) => _checkpointTime.Record(took.TotalSeconds);

    private sealed class Watched(EngineMetrics metrics, Func<(RunStatus Status, int Orders)> read) : IDisposable
    {
        public (RunStatus Status, int Orders) Read() => read();

        public void Dispose() => metrics._runs.TryRemove(this, out _);
    }
}
