using System.Diagnostics;
using System.Numerics;
using RnS.Engine;
using RnS.Grains.Contracts;
using RnS.Results;

namespace RnS.Grains.Telemetry;

/// <summary>
/// One epoch's trace: the run, its rounds, and a few orders of each round on each silo. Its size is bounded.
/// </summary>
internal sealed class EngineTraces : IDisposable
{
    /// <summary>After this many rounds, only those whose number is a power of two are traced.</summary>
    private const int EveryRoundUpTo = 256;
    private const int OrdersPerRound = 16;

    private static readonly ActivitySource Source = new(EngineMetrics.Name);

    private readonly Activity? _run;
    private readonly HashSet<string> _sampledWorkers = [];
    private Activity? _round;

    public EngineTraces(string run, Study study)
    {
        using var outside = new Scope(null);
        _run = Source
            .StartActivity("run")
            ?.SetTag("rns.run", run)
            .SetTag("rns.procedure", study.Info.Name)
            .SetTag("rns.systems", study.Problem.K);
    }

    /// <summary>A span for a lease, if it is one of the sample.</summary>
    public static Activity? Start(string name, LeaseMessage lease, ActivityKind kind) =>
        lease.TraceParent is null
            ? null
            : Source
                .StartActivity(name, kind, ActivityContext.Parse(lease.TraceParent, null))
                ?.SetTag("rns.run", RunEpoch.RunOf(lease.Worker))
                .SetTag("rns.first", lease.First)
                .SetTag("rns.count", lease.Count);

    /// <summary>
    /// Puts a worker's logs in the trace that its leases came with. No source starts this activity, so it is not
    /// exported.
    /// </summary>
    public static Activity? Within(string? traceParent) =>
        traceParent is null ? null : new Activity("log").SetParentId(traceParent).Start();

    /// <summary>Makes the run's span current, so that logs carry its trace.</summary>
    public Scope Enter() => new(_run);

    public void BeginRound(int round, int orders)
    {
        using var inRun = Enter();
        _round?.Dispose();
        _sampledWorkers.Clear();
        _round =
            _run is not null && (round <= EveryRoundUpTo || BitOperations.IsPow2(round))
                ? Source
                    .StartActivity("round", ActivityKind.Internal, _run.Context)
                    ?.SetTag("rns.round", round)
                    .SetTag("rns.orders", orders)
                : null;
    }

    /// <summary>Marks the first lease that each worker gets in a round.</summary>
    public void Sample(LeaseMessage[] leases)
    {
        if (
            _round is { Recorded: true }
            && leases is [var first, ..]
            && _sampledWorkers.Count < OrdersPerRound
            && _sampledWorkers.Add(first.Worker)
        )
        {
            leases[0] = first with { TraceParent = _round.Id };
        }
    }

    public void End(RunStatus? status) =>
        _run
            ?.SetTag("rns.state", status is null ? "moved" : Json.Word(status.State))
            .SetTag("rns.replications", status?.Replications)
            .SetStatus(status?.State == RunState.Failed ? ActivityStatusCode.Error : ActivityStatusCode.Unset);

    public void Dispose()
    {
        _round?.Dispose();
        _run?.Dispose();
    }

    internal readonly struct Scope : IDisposable
    {
        private readonly Activity? _before = Activity.Current;

        public Scope(Activity? current) => Activity.Current = current;

        public void Dispose() => Activity.Current = _before is { IsStopped: false } ? _before : null;
    }
}
