using RnS.Engine;
using RnS.Grains.Contracts;
using RnS.Procedures;

namespace RnS.Grains.Coordination;

/// <summary>
/// Cuts a pass's orders into leases and records the reports. It decides only who simulates what and when: values are
/// folded by index, so nothing here can change a result. Needed work goes first; then work that an order will
/// probably need; and last, on slots that would idle until the round's stragglers end, the procedure's guess at the next round.
/// </summary>
internal sealed class Dispatcher(Selection selection)
{
    /// <summary>A pass with more orders than this frees each system's grain as its order ends.</summary>
    private const int Crowd = 20_000;

    private readonly Track[] _tracks = new Track[selection.State.Count];
    private readonly Dictionary<long, Lease> _out = [];
    private readonly Queue<int> _needed = new(),
        _likely = new();
    private readonly Queue<Lease> _again = new(),
        _gaps = new();
    private readonly Foresight _foresight = new(selection);
    private readonly Pace _pace = new();
    private IReadOnlyList<Order> _orders = [];
    private Pass _pass = Pass.None;
    private long _lastId;
    private int _clusterSlots;
    private double _unissued;

    /// <summary>The orders of this pass that are not done.</summary>
    public int Unfinished { get; private set; }

    public bool HasWork => _needed.Count + _likely.Count + _again.Count + _foresight.Orders.Count > 0;

    /// <summary>The model's failure on a replication that an order needs.</summary>
    public string? Failure { get; private set; }

    private SelectionState State => selection.State;

    /// <summary>Takes up the selection's current pass.</summary>
    public void Begin()
    {
        _orders = selection.Orders;
        _pass = new(
            _pass.Number + 1,
            selection.Round.Parameters,
            selection.Round.WantsSampleStatistics && selection.IsWholeRound,
            _orders.Count > Crowd
        );
        (Unfinished, _unissued) = (0, 0);
        _foresight.Reset();
        for (var i = 0; i < _orders.Count; i++)
        {
            var order = _orders[i];
            if (!selection.IsDone(order))
            {
                ref var track = ref _tracks[order.System];
                (track.Order, track.IsOpen, track.IsTold) = (i, true, false);
                track.Issued = Math.Max(track.Issued, State[order.System].N);
                _unissued += Math.Max(0, order.Target - track.Issued);
                Unfinished++;
                Enqueue(order.System, needed: true);
            }
        }

        for (var gaps = _gaps.Count; gaps > 0; gaps--)
        {
            Refill(_gaps.Dequeue());
        }
    }

    /// <summary>As many leases as keep a worker's slots busy until it is back.</summary>
    public List<Lease> Grant(Visit visit, int clusterSlots)
    {
        if (clusterSlots > _clusterSlots)
        {
            // How far a system may run ahead has grown with the cluster.
            foreach (var order in _orders.Where(order => _tracks[order.System] is { IsOpen: true, InFlight: > 0 }))
            {
                Enqueue(order.System, needed: !order.MayStop);
            }
        }

        _clusterSlots = clusterSlots;
        var granted = new List<Lease>();
        var (leases, replications) = (visit.Leases, visit.Replications);
        while (_pace.HasRoom(visit.Slots, leases, replications, _unissued / clusterSlots))
        {
            var size = _pace.LeaseSize(_unissued / clusterSlots);
            var wouldIdle = _pace.WouldIdle(visit.Slots, leases);
            var lease = Again(visit.Worker)
                ?? Cut(_needed, visit.Worker, size)
                ?? (wouldIdle ? Cut(_likely, visit.Worker, size) : null)
                ?? (wouldIdle && !visit.IsShared ? RunAhead(visit.Worker, size) : null);
            if (lease is null)
            {
                break;
            }

            _out[lease.Id] = lease;
            granted.Add(lease);
            (leases, replications) = (leases + 1, replications + lease.Count);
        }

        return granted;
    }

    /// <summary>Gives out again all that a worker holds, and returns how many leases that was.</summary>
    public int Recall(string worker)
    {
        var held = _out.Values.Where(lease => lease.Worker == worker).ToList();
        held.ForEach(lease => Accept(Report.Lost(lease)));
        return held.Count;
    }

    public void Accept(Report report)
    {
        ref var track = ref _tracks[report.System];
        if (!report.IsLost)
        {
            Record(report, ref track);
        }

        if (_out.Remove(report.Lease, out var lease))
        {
            var reached = report.IsLost ? lease.First : report.Reached;
            if (reached < lease.End && track.Issued == lease.End)
            {
                track.Issued = reached;
            }
            else if (reached < lease.End)
            {
                Refill(lease with { First = reached, Count = (int)(lease.End - reached) });
            }

            track.IsTold &= !report.IsLost;
            Settle(report.System);
        }
    }

    /// <summary>Queues a range that was leased and not simulated; or keeps it until its system next has an order.</summary>
    private void Refill(Lease gap)
    {
        ref var track = ref _tracks[gap.System];
        if (gap.First >= track.Issued || gap.End <= State[gap.System].N)
        {
            return;
        }

        (track.IsOpen ? _again : _gaps).Enqueue(gap);
        track.InFlight += track.IsOpen ? 1 : 0;
    }

    private void Record(Report report, ref Track track)
    {
        _pace.Observe(report.Simulated, report.Seconds);
        var system = report.System;
        var gained = report.Summary.N - State[system].N;
        if (gained > 0 && (report.Values is null || report.Values.Length >= gained))
        {
            State.Record(
                system,
                report.Summary.ToSummary(),
                report.Values is null ? default : report.Values.AsSpan()[^(int)gained..]
            );
        }

        if (track.Memory != 0 && track.Memory != report.Memory)
        {
            (track.Issued, track.Held, track.IsTold) = (Math.Max(State[system].N, report.Held), 0, false);
        }

        (track.Held, track.Memory) = (Math.Max(track.Held, report.Held), report.Memory);
        if (track.IsOpen && report.Pass == _pass.Number)
        {
            Failure ??= report.Failure;
            if (report.SampleStatistics is not null && report.Summary.N == State[system].N)
            {
                selection.RecordSampleStatistics(system, report.SampleStatistics);
            }
        }

        if (track.IsOpen && selection.IsDone(_orders[track.Order]))
        {
            track.IsOpen = false;
            Unfinished--;
        }
    }

    /// <summary>Ends one lease. With none left in flight, all that the system does not hold must be issued again.</summary>
    private void Settle(int system)
    {
        ref var track = ref _tracks[system];
        if (--track.InFlight == 0)
        {
            (track.Issued, track.Held) = (Math.Max(State[system].N, track.Held), 0);
            track.Memory = track.Issued > State[system].N ? track.Memory : 0;
        }

        if (track.IsOpen)
        {
            Enqueue(system, needed: track.InFlight == 0 || !track.IsTold || !_orders[track.Order].MayStop);
        }
    }

    private void Enqueue(int system, bool needed)
    {
        ref var queued = ref needed ? ref _tracks[system].IsInNeeded : ref _tracks[system].IsInLikely;
        if (!queued)
        {
            queued = true;
            (needed ? _needed : _likely).Enqueue(system);
        }
    }

    private Lease? Again(string worker)
    {
        while (_again.TryDequeue(out var lost))
        {
            if (_tracks[lost.System].IsOpen)
            {
                return Issue(worker, _orders[_tracks[lost.System].Order], lost.First, lost.Count);
            }

            Settle(lost.System);
            Refill(lost);
        }

        return null;
    }

    private Lease? Cut(Queue<int> queue, string worker, int size)
    {
        while (queue.TryDequeue(out var system))
        {
            ref var track = ref _tracks[system];
            (queue == _needed ? ref track.IsInNeeded : ref track.IsInLikely) = false;
            if (!track.IsOpen)
            {
                continue;
            }

            // Past the point where an order may stop, run ahead by no more than a quarter, and two leases for each slot.
            var (order, n) = (_orders[track.Order], State[system].N);
            var reach =
                order.MayStop && track.InFlight > 0
                    ? (n / 4) + 1 + (2L * size * _clusterSlots / Unfinished)
                    : Order.Unbounded;
            var limit = selection.IsMet(order)
                ? n
                : Math.Min(order.Target, n + Math.Min(reach, _pace.Window * _clusterSlots));
            var count = (int)Math.Clamp(limit - track.Issued, 0, size);
            if (count == 0 && track.InFlight > 0 && track.IsTold)
            {
                continue;
            }

            var lease = Extend(worker, order, count);
            track.IsTold = true;
            _unissued = Math.Max(0, _unissued - count);
            if (track.Issued < limit)
            {
                Enqueue(system, needed: !order.MayStop);
            }

            return lease;
        }

        return null;
    }

    private Lease? RunAhead(string worker, int size)
    {
        var mayWaste = _pace.IsSlow && Unfinished > 0 && !(selection.Study.Options.Budget < 4 * State.Replications);
        while (mayWaste && _foresight.HasOrders(_pace.Window * _clusterSlots))
        {
            var order = _foresight.Orders.Dequeue();
            ref var track = ref _tracks[order.System];
            track.Issued = Math.Max(track.Issued, State[order.System].N);
            if (track.Issued < order.Target)
            {
                _foresight.Orders.Enqueue(order);
                return Extend(
                    worker,
                    track.IsOpen ? _orders[track.Order] : new(order.System, 0),
                    (int)Math.Min(size, order.Target - track.Issued)
                ) with
                {
                    IsAhead = true,
                };
            }
        }

        _foresight.Orders.Clear();
        return null;
    }

    private Lease Extend(string worker, Order order, int count)
    {
        ref var track = ref _tracks[order.System];
        track.InFlight++;
        track.Issued += count;
        return Issue(worker, order, track.Issued - count, count);
    }

    private Lease Issue(string worker, Order order, long first, int count) =>
        new(
            ++_lastId,
            worker,
            order.System,
            _pass,
            order.Target,
            order.MayStop,
            Moments.Of(State[order.System]),
            first,
            count
        );
}
