using RnS.Engine;
using RnS.Procedures;

namespace RnS.Scheduling;

/// <summary>
/// Cuts a selection's orders into leases and records the reports. It decides only who simulates what and when. Each
/// <see cref="SystemAccumulator"/> folds by index, so nothing here can change a result. It is not thread-safe.
/// </summary>
/// <remarks>
/// <para>
/// A system is <b>open</b> from the start of a pass in which it has an order until that order is done, and
/// <b>closed</b> otherwise. A pass ends when no system is open, even if leases are still out. Work is of three grades:
/// </para>
/// <list type="number">
/// <item><b>Needed</b>: ranges to retry, and replications that an order is sure to use.</item>
/// <item><b>Likely</b>: replications beyond a point where an order may stop by its own rule.</item>
/// <item><b>Speculative</b>: the procedure's guess at the next round.</item>
/// </list>
/// <para>Leases and reports may be lost, late or repeated, and an accumulator may vanish. Five rules recover:</para>
/// <list type="number">
/// <item>A summary is recorded only if it is longer than the one recorded, so old reports do no harm.</item>
/// <item>The part of a lease that was not simulated is issued again, once its system is open.</item>
/// <item>When a report names a new accumulator, all that the old one held is issued again.</item>
/// <item>
/// When a system has nothing in flight, all that its accumulator has not confirmed is issued again. This mends any
/// gap that the other rules miss.
/// </item>
/// <item>
/// An open system gets a lease, if only an empty one, when it has none in flight or may not have heard its order.
/// Its accumulator then folds what it holds and reports, so a pass cannot stall.
/// </item>
/// </list>
/// <para>Each step of a <see cref="RerunCheck"/> is a pass of its own, in which no system is open.</para>
/// </remarks>
internal sealed class LeaseScheduler(Selection selection)
{
    private readonly SelectionState _state = selection.State;
    private readonly SystemSchedule[] _systems = new SystemSchedule[selection.State.Count];
    private readonly Dictionary<long, Lease> _inFlight = [];
    private readonly Queue<int> _needed = new();
    private readonly Queue<int> _likely = new();
    private readonly SpeculativeOrders _speculative = new(selection);
    private readonly RerunLeases _reruns = new(selection.Reruns);

    /// <summary>Ranges of open systems that were leased and not simulated.</summary>
    private readonly Queue<Lease> _retries = new();

    /// <summary>Such ranges of closed systems, which wait for the system's next order.</summary>
    private readonly Queue<Lease> _deferredRetries = new();

    private IReadOnlyList<Order> _orders = [];
    private long _lastLeaseId;

    public PassSettings Pass { get; private set; } = PassSettings.None;

    /// <summary>How many orders or reruns of this pass are not done.</summary>
    public int OpenOrders { get; private set; }

    /// <summary>
    /// Roughly how many of the pass's replications have not been leased. It serves only to size leases.
    /// </summary>
    public double Unissued { get; private set; }

    /// <summary>False if no lease can be cut until a report comes in.</summary>
    public bool MayHaveWork =>
        _needed.Count + _likely.Count + _retries.Count + _speculative.Count > 0 || _reruns.CanIssue(_inFlight.Count);

    /// <summary>
    /// The model's failure on a replication that an order needs. The selection cannot go on after one.
    /// </summary>
    public Exception? Failure { get; private set; }

    public bool IsOpen(int system) => _systems[system].IsOpen;

    public bool HasLeasesInFlight(int system) => _systems[system].InFlight > 0;

    /// <summary>The system's open order, or else one that is met whatever the summary.</summary>
    public Order OrderOf(int system) => IsOpen(system) ? _orders[_systems[system].OrderIndex] : new(system, Target: 0);

    /// <summary>
    /// Moves the selection to its next pass, once no order is open. False if the selection has ended.
    /// </summary>
    public bool BeginNextPass()
    {
        if (!selection.Advance())
        {
            return false;
        }

        var round = selection.Round;
        Pass = new(Pass.Number + 1, round.Parameters, round.WantsSampleStatistics && selection.IsWholeRound);
        Unissued = 0;
        _speculative.Reset();
        if (selection.IsRerunning)
        {
            _orders = [];
            OpenOrders = _reruns.BeginStep();
            return true;
        }

        _orders = selection.Orders;
        for (var i = 0; i < _orders.Count; i++)
        {
            Open(i);
        }

        for (var left = _deferredRetries.Count; left > 0; left--)
        {
            QueueRetry(_deferredRetries.Dequeue());
        }

        return true;
    }

    /// <summary>
    /// A rerun, a retry, or else up to <paramref name="size"/> new replications that are needed. Null if none are.
    /// </summary>
    public Lease? LeaseNeeded(string worker, int size, ILookaheadLimits limits) =>
        LeaseRerun(worker) ?? LeaseRetry(worker) ?? LeaseFrom(_needed, worker, size, limits);

    /// <summary>Up to <paramref name="size"/> replications that an order will need unless it stops first.</summary>
    public Lease? LeaseLikely(string worker, int size, ILookaheadLimits limits) =>
        LeaseFrom(_likely, worker, size, limits);

    /// <summary>Up to <paramref name="size"/> replications that the next round may need.</summary>
    public Lease? LeaseSpeculative(string worker, int size, ILookaheadLimits limits)
    {
        while (OpenOrders > 0 && !selection.IsRerunning && _speculative.TryTake(limits.Window, out var guess))
        {
            ref var schedule = ref _systems[guess.System];
            schedule.IssuedUpTo = Math.Max(schedule.IssuedUpTo, _state[guess.System].N);
            if (schedule.IssuedUpTo < guess.Target)
            {
                _speculative.PutBack(guess);
                var count = (int)Math.Min(size, guess.Target - schedule.IssuedUpTo);
                return IssueNext(worker, OrderOf(guess.System), count) with { IsSpeculative = true };
            }
        }

        _speculative.Clear();
        return null;
    }

    /// <summary>An empty lease, which tells an open system its order ahead of its turn in the queue.</summary>
    public Lease LeaseEmpty(string worker, int system)
    {
        _systems[system].IsOrderSent = true;
        return IssueNext(worker, OrderOf(system), count: 0);
    }

    /// <summary>Queues the systems that were waiting at the look-ahead limits, for use when those have grown.</summary>
    public void RequeueWaitingSystems()
    {
        foreach (var order in _orders)
        {
            if (IsOpen(order.System) && HasLeasesInFlight(order.System))
            {
                Enqueue(order.System, isNeeded: !order.MayStop);
            }
        }
    }

    /// <summary>Treats every lease that a worker holds as lost, and returns how many there were.</summary>
    public int Recall(string worker)
    {
        var leases = _inFlight.Values.Where(lease => lease.Worker == worker).ToList();
        foreach (var lease in leases)
        {
            Complete(LeaseReport.Lost(lease));
        }

        return leases.Count;
    }

    /// <summary>
    /// Records a report and ends its lease. The report of a lease that has already ended still counts.
    /// </summary>
    public void Complete(in LeaseReport report)
    {
        if (!report.IsLost && !report.IsRerun)
        {
            Record(report);
        }

        if (!_inFlight.Remove(report.LeaseId, out var lease))
        {
            return;
        }

        if (lease.Rerun is { } rerun)
        {
            if (_reruns.Complete(rerun, report))
            {
                OpenOrders--;
            }

            return;
        }

        ref var schedule = ref _systems[report.System];
        var reached = report.IsLost ? lease.First : report.Reached;
        if (reached < lease.End)
        {
            // Rule 2. If nothing was issued after the lease, moving the mark back is enough.
            if (schedule.IssuedUpTo == lease.End)
            {
                schedule.IssuedUpTo = reached;
            }
            else
            {
                QueueRetry(lease.StartingAt(reached));
            }
        }

        if (report.IsLost)
        {
            schedule.IsOrderSent = false;
        }

        EndLease(report.System);
    }

    /// <summary>Records what a report says of its system, and leaves its lease in flight.</summary>
    public void Record(in LeaseReport report)
    {
        var system = report.System;
        RecordSummary(report);

        ref var schedule = ref _systems[system];
        if (schedule.AccumulatorId != 0 && schedule.AccumulatorId != report.AccumulatorId)
        {
            // Rule 3.
            ForgetHeldValues(system);
            schedule.IssuedUpTo = Math.Max(schedule.IssuedUpTo, report.HeldUpTo);
        }

        schedule.HeldUpTo = Math.Max(schedule.HeldUpTo, report.HeldUpTo);
        schedule.AccumulatorId = report.AccumulatorId;
        if (!schedule.IsOpen)
        {
            return;
        }

        // A failure or statistics that arose under an earlier pass's order say nothing about this one.
        if (report.PassNumber == Pass.Number)
        {
            Failure ??= report.Failure;
            if (report.SampleStatistics is not null && report.Summary.N == _state[system].N)
            {
                selection.RecordSampleStatistics(system, report.SampleStatistics);
            }
        }

        if (selection.IsDone(_orders[schedule.OrderIndex]))
        {
            schedule.IsOpen = false;
            OpenOrders--;
        }
    }

    /// <summary>Notes that a system's accumulator is gone, so that all beyond the summary is issued again.</summary>
    public void ForgetHeldValues(int system)
    {
        ref var schedule = ref _systems[system];
        schedule.IssuedUpTo = _state[system].N;
        schedule.HeldUpTo = 0;
        schedule.AccumulatorId = 0;
        schedule.IsOrderSent = false;
    }

    private void Open(int orderIndex)
    {
        var order = _orders[orderIndex];
        if (selection.IsDone(order))
        {
            return;
        }

        ref var schedule = ref _systems[order.System];
        schedule.OrderIndex = orderIndex;
        schedule.IsOpen = true;
        schedule.IsOrderSent = false;
        schedule.IssuedUpTo = Math.Max(schedule.IssuedUpTo, _state[order.System].N);
        Unissued += Math.Max(0, order.Target - schedule.IssuedUpTo);
        OpenOrders++;
        Enqueue(order.System, isNeeded: true);
    }

    /// <summary>
    /// Rule 1. Where the procedure keeps values, a summary counts only if all its new values come with it.
    /// </summary>
    private void RecordSummary(in LeaseReport report)
    {
        var gained = report.Summary.N - _state[report.System].N;
        if (gained <= 0)
        {
            return;
        }

        if (report.Values is null || selection.Study.Procedure.Samples != SampleStorage.Coordinator)
        {
            _state.Record(report.System, report.Summary);
        }
        else if (report.Values.Length >= gained)
        {
            _state.Record(report.System, report.Summary, report.Values.AsSpan()[^(int)gained..]);
        }
    }

    private void QueueRetry(Lease range)
    {
        ref var schedule = ref _systems[range.System];
        var willBeIssuedAnyway = range.First >= schedule.IssuedUpTo;
        if (willBeIssuedAnyway || range.End <= _state[range.System].N)
        {
            return;
        }

        if (schedule.IsOpen)
        {
            _retries.Enqueue(range);
            schedule.InFlight++;
        }
        else
        {
            _deferredRetries.Enqueue(range);
        }
    }

    private void EndLease(int system)
    {
        ref var schedule = ref _systems[system];
        schedule.InFlight--;
        if (schedule.InFlight == 0)
        {
            // Rule 4.
            var folded = _state[system].N;
            schedule.IssuedUpTo = Math.Max(folded, schedule.HeldUpTo);
            schedule.HeldUpTo = 0;
            if (schedule.IssuedUpTo == folded)
            {
                schedule.AccumulatorId = 0;
            }
        }

        if (schedule.IsOpen)
        {
            Enqueue(system, isNeeded: MustBeLeased(schedule) || !_orders[schedule.OrderIndex].MayStop);
        }
    }

    /// <summary>Rule 5.</summary>
    private static bool MustBeLeased(in SystemSchedule schedule) => schedule.InFlight == 0 || !schedule.IsOrderSent;

    private void Enqueue(int system, bool isNeeded)
    {
        ref var schedule = ref _systems[system];
        if (isNeeded && !schedule.IsQueuedAsNeeded)
        {
            schedule.IsQueuedAsNeeded = true;
            _needed.Enqueue(system);
        }
        else if (!isNeeded && !schedule.IsQueuedAsLikely)
        {
            schedule.IsQueuedAsLikely = true;
            _likely.Enqueue(system);
        }
    }

    private Lease? LeaseRerun(string worker)
    {
        if (!_reruns.CanIssue(_inFlight.Count))
        {
            return null;
        }

        var rerun = _reruns.Take();
        return Issue(worker, OrderOf(rerun.System), rerun.First, rerun.Count, rerun);
    }

    private Lease? LeaseRetry(string worker)
    {
        while (_retries.TryDequeue(out var range))
        {
            if (IsOpen(range.System))
            {
                return Issue(worker, OrderOf(range.System), range.First, range.Count);
            }

            // The order was met without this range, which now waits for the next one.
            EndLease(range.System);
            QueueRetry(range);
        }

        return null;
    }

    /// <summary>
    /// Serves a queue's systems in turn. One that is at its limit drops out until one of its leases ends.
    /// </summary>
    private Lease? LeaseFrom(Queue<int> queue, string worker, int size, ILookaheadLimits limits)
    {
        while (queue.TryDequeue(out var system))
        {
            ref var schedule = ref _systems[system];
            if (queue == _needed)
            {
                schedule.IsQueuedAsNeeded = false;
            }
            else
            {
                schedule.IsQueuedAsLikely = false;
            }

            if (!schedule.IsOpen)
            {
                continue;
            }

            var order = _orders[schedule.OrderIndex];
            var limit = IssueLimit(order, size, limits);
            var count = (int)Math.Clamp(limit - schedule.IssuedUpTo, 0, size);
            if (count == 0 && !MustBeLeased(schedule))
            {
                continue;
            }

            var lease = IssueNext(worker, order, count);
            schedule.IsOrderSent = true;
            Unissued = Math.Max(0, Unissued - count);
            if (schedule.IssuedUpTo < limit)
            {
                Enqueue(system, isNeeded: !order.MayStop);
            }

            return lease;
        }

        return null;
    }

    /// <summary>The index below which an open order's replications may be issued now.</summary>
    private long IssueLimit(in Order order, int size, ILookaheadLimits limits)
    {
        var folded = _state[order.System].N;
        if (Pass.WantsSampleStatistics && selection.IsMet(order))
        {
            // The order is open only for its sample statistics.
            return folded;
        }

        var lookahead = limits.Window;
        if (!HasLeasesInFlight(order.System))
        {
            // This lease waits behind no other, and it checks the stopping rule as it goes.
            lookahead = Math.Max(lookahead, size);
        }
        else if (order.MayStop)
        {
            lookahead = Math.Min(lookahead, limits.PastPossibleStop(folded, size));
        }

        return Math.Min(order.Target, folded + lookahead);
    }

    private Lease IssueNext(string worker, in Order order, int count)
    {
        ref var schedule = ref _systems[order.System];
        var first = schedule.IssuedUpTo;
        schedule.IssuedUpTo += count;
        schedule.InFlight++;
        return Issue(worker, order, first, count);
    }

    private Lease Issue(string worker, in Order order, long first, int count, Rerun? rerun = null)
    {
        _lastLeaseId++;
        var lease = new Lease(_lastLeaseId, worker, Pass, order, _state[order.System], first, count) { Rerun = rerun };
        _inFlight.Add(lease.Id, lease);
        return lease;
    }
}
