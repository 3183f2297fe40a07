using System.Runtime.InteropServices;
using RnS.Engine;
using RnS.Procedures;

namespace RnS.Scheduling;

/// <summary>A system whose order is met but for its sample statistics. Any thread may compute them.</summary>
internal sealed record StatisticsJob(LeaseReport Report, Func<double[]> Compute);

/// <summary>
/// A <see cref="LeaseScheduler"/> joined directly to its systems' accumulators, for a selection within one process.
/// It moves from pass to pass by itself. It is not thread-safe.
/// </summary>
internal sealed class InProcessScheduler : ILookaheadLimits
{
    /// <summary>While this many values wait to be folded, no system gets a second lease.</summary>
    public const int MostWaitingValues = 1 << 18;

    private const string Worker = "local";

    /// <summary>No accumulator is lost here without the scheduler being told, so one id serves for all.</summary>
    private const int AccumulatorId = 1;

    private readonly Selection _selection;
    private readonly LeaseScheduler _scheduler;
    private readonly int _workers;
    private readonly int _leastLookahead;

    /// <summary>Only the accumulators that are not empty are kept, so memory does not grow with the systems.</summary>
    private readonly Dictionary<int, SystemAccumulator> _accumulators = [];

    /// <summary>Each system's folded values, if the procedure computes sample statistics.</summary>
    private readonly Dictionary<int, List<double>> _samples = [];
    private readonly Queue<StatisticsJob> _statisticsJobs = new();
    private readonly HashSet<int> _awaitingStatistics = [];
    private SystemAccumulator? _spareAccumulator;
    private long _waitingValues;

    /// <param name="selection">A selection that has not begun.</param>
    /// <param name="workers">Among how many the end of a pass is shared.</param>
    /// <param name="leastLookahead">How many replications of an order that may stop can always be out at once.</param>
    public InProcessScheduler(Selection selection, int workers, int leastLookahead)
    {
        _selection = selection;
        _scheduler = new(selection);
        _workers = workers;
        _leastLookahead = leastLookahead;
        BeginPasses();
    }

    public bool IsFinished => _selection.HasEnded;

    public bool HasStatisticsJobs => _statisticsJobs.Count > 0;

    long ILookaheadLimits.Window => _waitingValues < MostWaitingValues ? Order.Unbounded : 0;

    private SampleStorage Storage => _selection.Study.Procedure.Samples;

    /// <summary>A quarter of the system's count, if that is more than the least.</summary>
    long ILookaheadLimits.PastPossibleStop(long folded, int leaseSize) => Math.Max(_leastLookahead, folded / 4);

    /// <summary>
    /// From one to <paramref name="most"/> replications, or null if none can start until some come back.
    /// </summary>
    public Lease? Take(int most)
    {
        while (!IsFinished)
        {
            var size = (int)Math.Clamp(Math.Ceiling(_scheduler.Unissued / _workers), 1, most);
            var lease = _scheduler.LeaseNeeded(Worker, size, this) ?? _scheduler.LeaseLikely(Worker, size, this);
            if (lease is null || lease.Count > 0)
            {
                return lease;
            }

            Complete(lease, SimulatedRange.Empty(lease));
        }

        return null;
    }

    /// <summary>Takes what was simulated for a lease.</summary>
    /// <exception cref="ModelFailedException">An order needs a replication that failed.</exception>
    public void Complete(Lease lease, in SimulatedRange range)
    {
        Deliver(lease, range);
        BeginPasses();
    }

    /// <summary>Takes the report of a lease for a rerun.</summary>
    public void CompleteRerun(in LeaseReport report)
    {
        _scheduler.Complete(report);
        BeginPasses();
    }

    public StatisticsJob? TakeStatisticsJob() => _statisticsJobs.TryDequeue(out var job) ? job : null;

    public void Complete(StatisticsJob job, double[] statistics)
    {
        _awaitingStatistics.Remove(job.Report.System);
        _scheduler.Complete(job.Report with { SampleStatistics = statistics });
        BeginPasses();
    }

    /// <summary>Moves on until some order waits for work, or the selection has ended.</summary>
    private void BeginPasses()
    {
        while (_scheduler.OpenOrders == 0 && _scheduler.BeginNextPass())
        {
            if (_accumulators.Count > 0 || _scheduler.Pass.WantsSampleStatistics)
            {
                ServeOrdersFromMemory();
            }
        }
    }

    /// <summary>
    /// Uses what is already here for a new pass's orders, so that none waits for work it does not need.
    /// </summary>
    private void ServeOrdersFromMemory()
    {
        foreach (var order in _selection.Orders)
        {
            var system = order.System;
            if (_scheduler.IsOpen(system) && (_accumulators.ContainsKey(system) || _selection.IsMet(order)))
            {
                var lease = _scheduler.LeaseEmpty(Worker, system);
                Deliver(lease, SimulatedRange.Empty(lease));
            }
        }
    }

    private void Deliver(Lease lease, in SimulatedRange range)
    {
        var system = lease.System;
        var accumulator = CheckOut(system);

        // The accumulator may be new and the lease old, so the order and summary come straight from the scheduler.
        accumulator.Follow(_scheduler.Pass, _scheduler.OrderOf(system), _selection.State[system]);
        var report = accumulator.Finish(lease, range);
        if (Storage == SampleStorage.System)
        {
            SamplesOf(system).AddRange(report.Values!);
        }

        var needsStatistics = _scheduler.Pass.WantsSampleStatistics && _scheduler.IsOpen(system) && accumulator.IsMet;
        if (needsStatistics && _awaitingStatistics.Add(system))
        {
            // The lease stays in flight until the statistics are in, so that the scheduler does not ask again.
            _scheduler.Record(report);
            _statisticsJobs.Enqueue(CreateStatisticsJob(report));
        }
        else
        {
            _scheduler.Complete(report);
        }

        CheckIn(system, accumulator);
        if (_scheduler.Failure is { } failure)
        {
            throw failure;
        }
    }

    private SystemAccumulator CheckOut(int system)
    {
        if (_accumulators.Remove(system, out var accumulator))
        {
            _waitingValues -= accumulator.WaitingValues;
            return accumulator;
        }

        accumulator = _spareAccumulator ?? new(_selection.Sampler, Storage != SampleStorage.Nowhere, AccumulatorId);
        _spareAccumulator = null;
        return accumulator;
    }

    /// <summary>
    /// Values that an order left unused wait for the system's next one, unless memory is running short.
    /// </summary>
    private void CheckIn(int system, SystemAccumulator accumulator)
    {
        if (accumulator.IsEmpty)
        {
            accumulator.Reset();
            _spareAccumulator = accumulator;
            return;
        }

        var isIdle = !_scheduler.IsOpen(system) && !_scheduler.HasLeasesInFlight(system);
        if (isIdle && _waitingValues + accumulator.WaitingValues > MostWaitingValues / 2)
        {
            _scheduler.ForgetHeldValues(system);
            return;
        }

        _accumulators.Add(system, accumulator);
        _waitingValues += accumulator.WaitingValues;
    }

    private List<double> SamplesOf(int system)
    {
        ref var samples = ref CollectionsMarshal.GetValueRefOrAddDefault(_samples, system, out _);
        samples ??= [];
        return samples;
    }

    /// <summary>The job may read the samples without a lock: they cannot grow until it has let the pass end.</summary>
    private StatisticsJob CreateStatisticsJob(in LeaseReport report)
    {
        var procedure = _selection.Study.Procedure;
        var samples = SamplesOf(report.System);
        var parameters = _scheduler.Pass.Parameters;
        var streams = _selection.Study.Streams(report.System, _selection.Trial);
        return new(report, () => procedure.SampleStatistics(CollectionsMarshal.AsSpan(samples), parameters, streams));
    }
}
