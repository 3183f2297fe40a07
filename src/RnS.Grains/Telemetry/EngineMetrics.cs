using System.Diagnostics.Metrics;
using RnS.Results;

namespace RnS.Grains.Telemetry;

/// <summary>
/// A silo's metrics. None has a label for the system, and only <see cref="RunGauges"/> have one for the run.
/// </summary>
internal sealed class EngineMetrics : IDisposable
{
    public const string Name = "RnS";

    private static readonly KeyValuePair<string, object?> ByModel = new("cause", "model");
    private static readonly KeyValuePair<string, object?> ByLostWork = new("cause", "lost_work");
    private static readonly InstrumentAdvice<double> Seconds = new()
    {
        HistogramBucketBoundaries =
        [
            1e-6,
            1e-5,
            1e-4,
            1e-3,
            0.003,
            0.01,
            0.03,
            0.1,
            0.3,
            1,
            3,
            10,
            30,
            100,
            1000,
            10000,
        ],
    };

    private readonly Meter _meter;
    private readonly RunGauges _runs;
    private readonly Counter<long> _folded;
    private readonly Counter<long> _simulated;
    private readonly Counter<long> _retries;
    private readonly Counter<long> _failures;
    private readonly Counter<double> _busyTime;
    private readonly Histogram<double> _replicationTime;
    private readonly Histogram<double> _roundTime;
    private readonly Histogram<double> _checkpointTime;

    public EngineMetrics(IMeterFactory meters)
    {
        _meter = meters.Create(Name);
        _runs = new(meters);
        _folded = _meter.CreateCounter<long>(
            "rns.replications",
            "{replication}",
            "Replications that entered a result, counted on the coordinator's silo."
        );
        _simulated = _meter.CreateCounter<long>(
            "rns.replications.simulated",
            "{replication}",
            "Replications simulated on this silo, needed or not."
        );
        _retries = _meter.CreateCounter<long>(
            "rns.retries",
            "{retry}",
            "Work done again, because the model misbehaved or because a lease was lost."
        );
        _failures = _meter.CreateCounter<long>("rns.model.failures", "{run}", "Runs ended by a failure of the model.");
        _busyTime = _meter.CreateCounter<double>("rns.slots.time", "s", "Time that slots spent simulating.");
        _replicationTime = _meter.CreateHistogram(
            "rns.replication.duration",
            "s",
            "The mean time of a replication in each lease.",
            null,
            Seconds
        );
        _roundTime = _meter.CreateHistogram(
            "rns.round.duration",
            "s",
            "The time from a round's orders to its last report.",
            null,
            Seconds
        );
        _checkpointTime = _meter.CreateHistogram(
            "rns.checkpoint.duration",
            "s",
            "The time to encode and store a checkpoint frame.",
            null,
            Seconds
        );
        _meter.CreateObservableGauge(
            "rns.runs.active",
            () => _runs.Count,
            "{run}",
            "Runs whose coordinator is on this silo."
        );

        // A counter that starts at zero lets a rate see its first rise.
        _folded.Add(0);
        _simulated.Add(0);
        _busyTime.Add(0);
        _failures.Add(0);
        _retries.Add(0, ByModel);
        _retries.Add(0, ByLostWork);
    }

    /// <summary>Reports the silo's slots from now on.</summary>
    public void ObserveSlots(int capacity, Func<int> busy, Func<int> queued)
    {
        _meter.CreateObservableGauge("rns.slots.capacity", () => capacity, "{slot}", "This silo's simulation slots.");
        _meter.CreateObservableGauge("rns.slots.busy", busy, "{slot}", "Slots that are simulating now.");
        _meter.CreateObservableGauge("rns.queue.depth", queued, "{lease}", "Leases waiting for a slot on this silo.");
    }

    /// <summary>Reports a run's gauges until the result is disposed.</summary>
    public IDisposable Watch(Func<(RunStatus Status, int Orders)> read) => _runs.Watch(read);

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

    public void Dispose() => _runs.Dispose();
}
