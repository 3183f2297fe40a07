using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using RnS.Results;

namespace RnS.Grains.Telemetry;

/// <summary>
/// The gauges with a label for the run. They are read from the runs that are going, so a finished run's series go away.
/// </summary>
internal sealed class RunGauges(IMeterFactory owner) : IDisposable
{
    /// <summary>
    /// OpenTelemetry stops exporting a series that is not read, but keeps its place among the 2,000 that an instrument
    /// may ever have. So the gauges are made anew after this many runs.
    /// </summary>
    private const int RunsPerMeter = 1000;

    private readonly ConcurrentDictionary<Watched, bool> _runs = new();
    private readonly Lock _gate = new();
    private Meter? _meter;
    private long _runsSeen;

    public int Count => _runs.Count;

    public IDisposable Watch(Func<(RunStatus Status, int Orders)> read)
    {
        lock (_gate)
        {
            if (_runsSeen % RunsPerMeter == 0)
            {
                _meter?.Dispose();
                _meter = Publish();
            }

            _runsSeen++;
        }

        var watched = new Watched(this, read);
        _runs[watched] = true;
        return watched;
    }

    public void Dispose() => _meter?.Dispose();

    /// <summary>Makes the gauges on a meter of its own, because the factory's meters cannot be disposed.</summary>
    private Meter Publish()
    {
        var meter = new Meter(new MeterOptions(EngineMetrics.Name) { Scope = owner });
        void Add(string name, string unit, string description, Func<RunStatus, int, double?> read) =>
            meter.CreateObservableGauge(
                name,
                () =>
                    _runs
                        .Keys.Select(run => run.Read())
                        .Select(run => (run.Status.Id, Value: read(run.Status, run.Orders)))
                        .Where(run => run.Value is not null)
                        .Select(run => new Measurement<double>(
                            run.Value!.Value,
                            new KeyValuePair<string, object?>("run", run.Id)
                        )),
                unit,
                description
            );

        Add("rns.run.replications", "{replication}", "A run's replications so far.", (status, _) =>
            status.Replications
        );
        Add("rns.run.orders", "{order}", "Orders of the current round that are not done.", (_, orders) => orders);
        Add("rns.systems.open", "{system}", "Systems still in contention.", (status, _) => status.Open);
        Add("rns.systems.stopped", "{system}", "Systems no longer being sampled.", (status, _) =>
            status.Systems - status.Open
        );
        Add("rns.leader.estimate", "{output}", "The leader's estimate.", (status, _) =>
            status.Leaders is [var leader, ..] ? leader.Estimate : null
        );
        Add(
            "rns.certified_gap",
            "{output}",
            "How much better than the leader another system may still be.",
            (status, _) => status.CertifiedGap
        );
        Add("rns.delta", "{output}", "The gap at which the run ends.", (status, _) => status.Delta);
        return meter;
    }

    private sealed class Watched(RunGauges gauges, Func<(RunStatus Status, int Orders)> read) : IDisposable
    {
        public (RunStatus Status, int Orders) Read() => read();

        public void Dispose() => gauges._runs.TryRemove(this, out _);
    }
}
