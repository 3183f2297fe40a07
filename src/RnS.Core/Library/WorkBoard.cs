using System.Runtime.InteropServices;
using RnS.Engine;
using RnS.Procedures;
using RnS.Statistics;

namespace RnS.Library;

/// <summary>Consecutive replications to simulate for an order, with the system's summary as it stood.</summary>
internal sealed record Assignment(Order Order, Summary From, double[] Parameters, long First, int Count);

/// <summary>
/// Cuts a selection's orders into ranges of replications, takes their values back in any order, and folds them in index
/// order, so that the result is that of <see cref="PlainLoop"/>. One thread at a time may use it.
/// </summary>
internal sealed class WorkBoard
{
    /// <summary>While this many values wait for earlier ones, no system gets a second range.</summary>
    public const int MostHeld = 1 << 18;

    private readonly Selection _selection;
    private readonly int _workers,
        _leastLead;
    private readonly Dictionary<int, Lane> _lanes = [];
    private readonly Dictionary<int, List<double>> _samples = [];

    /// <summary>Lanes whose next replication is sure to be needed, and those whose order may stop before it.</summary>
    private readonly Queue<Lane> _sure = [],
        _unsure = [];
    private readonly Queue<int> _sampleStatistics = [];

    /// <summary>How many of the pass's orders have been opened, and how many of those are not done.</summary>
    private int _opened,
        _unfinished;
    private long _held;

    /// <summary>
    /// The last orders of a pass are shared among <paramref name="workers"/>. An order that may stop is simulated ahead of
    /// its summary, when there is nothing else to do, by <paramref name="leastLead"/> replications or a quarter of its count.
    /// </summary>
    public WorkBoard(Selection selection, int workers, int leastLead)
    {
        (_selection, _workers, _leastLead) = (selection, workers, leastLead);
        Settle();
    }

    public bool IsFinished => _selection.Phase != Phase.Running;

    public bool HasSampleStatistics => _sampleStatistics.Count > 0;

    private SelectionState State => _selection.State;

    /// <summary>A range of at most <paramref name="most"/> replications; null if none can start until some come back.</summary>
    public Assignment? Take(int most)
    {
        while (!IsFinished)
        {
            if (_sure.Count == 0 && _opened < _selection.Orders.Count)
            {
                OpenNext();
                continue;
            }

            var isSure = _sure.TryDequeue(out var lane);
            if (!isSure && !_unsure.TryDequeue(out lane))
            {
                break;
            }

            (isSure ? ref lane!.IsInSure : ref lane!.IsInUnsure) = false;
            if (Room(lane) is > 0 and var room)
            {
                var sharers = _selection.Orders.Count - _opened < _workers ? _workers : 1;
                var range = new Assignment(
                    lane.Order!.Value,
                    State[lane.System],
                    _selection.Round.Parameters,
                    lane.Next,
                    (int)Math.Min(most, (room + sharers - 1) / sharers)
                );
                lane.Next += range.Count;
                Offer(lane);
                return range;
            }
        }

        return null;
    }

    /// <summary>Takes a range's values. <paramref name="isCut"/> says that it ended early because its order was met.</summary>
    /// <exception cref="ModelFailedException">An order needs a replication that failed.</exception>
    public void Put(int system, in Batch batch, bool isCut = false)
    {
        if (!_lanes.TryGetValue(system, out var lane))
        {
            return;
        }

        lane.Next = isCut ? Math.Min(lane.Next, batch.End) : lane.Next;
        lane.Waiting.Enqueue(batch, batch.First);
        _held += batch.Values.Length;
        Fold(lane);
        Settle();
    }

    /// <summary>A system whose order is met but for its digest, and the work of computing that, which any thread may do.</summary>
    public (int System, Func<double[]> Compute)? TakeSampleStatistics()
    {
        if (!_sampleStatistics.TryDequeue(out var system))
        {
            return null;
        }

        var (study, samples, roundParameters) = (
            _selection.Study,
            _samples.GetValueOrDefault(system),
            _selection.Round.Parameters
        );
        return (system, () =>
            study.Procedure.SampleStatistics(
                CollectionsMarshal.AsSpan(samples),
                roundParameters,
                study.Streams(system, _selection.Trial)
            )
        );
    }

    public void PutSampleStatistics(int system, double[] statistics)
    {
        _selection.RecordSampleStatistics(system, statistics);
        _unfinished--;
        Settle();
    }

    /// <summary>Moves on until some order is waiting for work, or the selection has ended.</summary>
    private void Settle()
    {
        while (_unfinished == 0 && !IsFinished)
        {
            if (_opened < _selection.Orders.Count)
            {
                OpenNext();
            }
            else
            {
                _selection.Advance();
                _opened = 0;
            }
        }
    }

    private void OpenNext()
    {
        var order = _selection.Orders[_opened++];
        var lane = CollectionsMarshal.GetValueRefOrAddDefault(_lanes, order.System, out _) ??= new(order.System);
        lane.Order = order;
        _unfinished++;
        Fold(lane);
    }

    private void Fold(Lane lane)
    {
        var system = lane.System;
        while (
            lane.Order is { } order
            && !_selection.IsMet(order)
            && lane.Waiting.TryPeek(out var batch, out var first)
            && first <= State[system].N
        )
        {
            if (batch.End > State[system].N)
            {
                _selection.Record(
                    order,
                    batch,
                    _selection.Study.Procedure.Samples == SampleStorage.System
                        ? CollectionsMarshal.GetValueRefOrAddDefault(_samples, system, out _) ??= []
                        : null
                );
            }
            else if (batch.Failure is { } failure)
            {
                throw failure;
            }

            if (batch.End <= State[system].N && batch.Failure is null)
            {
                _held -= lane.Waiting.Dequeue().Values.Length;
            }
        }

        lane.Next = Math.Max(lane.Next, State[system].N);
        if (lane.Order is { } open && _selection.IsMet(open))
        {
            Close(lane);
        }

        Offer(lane);
    }

    /// <summary>Values simulated ahead wait for the system's next order, unless too many are held.</summary>
    private void Close(Lane lane)
    {
        lane.Order = null;
        if (lane.Next == State[lane.System].N || _held > MostHeld / 2)
        {
            _lanes.Remove(lane.System);
            _held -= lane.Waiting.UnorderedItems.Sum(item => item.Element.Values.Length);
        }

        if (_selection.NeedsSampleStatistics(lane.System))
        {
            _sampleStatistics.Enqueue(lane.System);
        }
        else
        {
            _unfinished--;
        }
    }

    private long Room(Lane lane)
    {
        var n = State[lane.System].N;
        return lane.Order is not { } order || (_held >= MostHeld && lane.Next > n)
            ? 0
            : Math.Min(order.Target, order.MayStop ? n + Math.Max(_leastLead, n / 4) : long.MaxValue) - lane.Next;
    }

    private void Offer(Lane lane)
    {
        var isSure = lane.Order?.MayStop == false || lane.Next == State[lane.System].N;
        ref var isQueued = ref isSure ? ref lane.IsInSure : ref lane.IsInUnsure;
        if (!isQueued && Room(lane) > 0)
        {
            isQueued = true;
            (isSure ? _sure : _unsure).Enqueue(lane);
        }
    }

    /// <summary>A system with an open order, or with replications handed out beyond its summary.</summary>
    private sealed class Lane(int system)
    {
        public bool IsInSure,
            IsInUnsure;

        public int System => system;

        /// <summary>Null once it is met.</summary>
        public Order? Order { get; set; }

        /// <summary>The first replication that has not been handed out.</summary>
        public long Next { get; set; }

        public PriorityQueue<Batch, long> Waiting { get; } = new();
    }
}
