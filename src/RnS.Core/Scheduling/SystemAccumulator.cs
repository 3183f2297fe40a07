using RnS.Engine;
using RnS.Procedures;
using RnS.Statistics;

namespace RnS.Scheduling;

/// <summary>
/// One system's running summary. Ranges arrive in any order, early, late or twice, and are folded in index order for
/// as long as the system's order is not met. It is only a cache: every lease brings enough to start a new one.
/// </summary>
/// <remarks>
/// A value is in one of three states. It is <b>early</b> while one before it is missing, <b>ready</b> once all before
/// it are here, and <b>folded</b> once an order has used it. Ready values that an order leaves wait for the next order.
/// </remarks>
/// <param name="sampler">Does the folding.</param>
/// <param name="keepsValues">Whether reports carry the newly folded values as well as the summary.</param>
/// <param name="id">Not 0, and unlike that of any earlier accumulator of the system that was lost with values.</param>
internal sealed class SystemAccumulator(Sampler sampler, bool keepsValues, int id)
{
    private readonly Queue<Batch> _ready = new();

    /// <summary>The folded values that the scheduler is not yet known to have.</summary>
    private readonly List<double>? _unconfirmed = keepsValues ? [] : null;

    /// <summary>
    /// By their first index. Many thousands may wait behind one straggler, but most systems have none.
    /// </summary>
    private PriorityQueue<Batch, long>? _early;
    private Summary _summary;
    private Order _order;

    /// <summary>Every value below this index is folded or ready.</summary>
    private long _heldUpTo;

    /// <summary>The earliest failure beyond the summary, and the replication that it belongs to.</summary>
    private Exception? _failure;
    private long _failedReplication;

    /// <summary>The latest pass that it has heard of.</summary>
    public PassSettings Pass { get; private set; } = PassSettings.None;

    public bool IsMet => sampler.IsMet(_order, _summary, Pass.Parameters);

    /// <summary>How many early and ready values it keeps in memory.</summary>
    public long WaitingValues { get; private set; }

    /// <summary>Whether it has nothing beyond its summary, so that no work would be lost with it.</summary>
    public bool IsEmpty => WaitingValues == 0 && _failure is null;

    /// <summary>
    /// Takes a lease's order and summary, and returns the part of it that is worth simulating, if any.
    /// </summary>
    public Lease? Begin(Lease lease)
    {
        Follow(lease.Pass, lease.Order, lease.From);
        var isForMetOrder = !lease.IsSpeculative && lease.Pass.Number == Pass.Number && IsMet;
        if (isForMetOrder || Math.Max(lease.First, _heldUpTo) >= lease.End)
        {
            return null;
        }

        return _heldUpTo > lease.First ? lease.StartingAt(_heldUpTo) : lease;
    }

    /// <summary>Takes an order if its pass is the newest, and the scheduler's summary if that is further on.</summary>
    public void Follow(PassSettings pass, in Order order, in Summary recorded)
    {
        if (_unconfirmed is not null)
        {
            var stillUnconfirmed = Math.Clamp(_summary.N - recorded.N, 0, _unconfirmed.Count);
            _unconfirmed.RemoveRange(0, _unconfirmed.Count - (int)stillUnconfirmed);
        }

        if (recorded.N > _summary.N)
        {
            _summary = recorded;
            _heldUpTo = Math.Max(_heldUpTo, recorded.N);
        }

        if (pass.Number > Pass.Number)
        {
            Pass = pass;
            _order = order;
        }

        Fold();
    }

    /// <summary>Takes what was simulated for a lease, and says where the system now stands.</summary>
    public LeaseReport Finish(Lease lease, in SimulatedRange range)
    {
        Add(range);
        Fold();

        // What follows a failure is not to be retried, so such a lease counts as carried out to its end.
        var reached = range.Failure is null ? Math.Max(range.Batch.End, _heldUpTo) : lease.End;

        // A failure counts only when the order needs that very replication next.
        var isBlocked = _failure is not null && _failedReplication == _summary.N && !IsMet;
        return new(lease.Id, lease.System)
        {
            Summary = _summary,
            Reached = Math.Min(reached, lease.End),
            HeldUpTo = _heldUpTo,
            AccumulatorId = id,
            PassNumber = Pass.Number,
            Values = _unconfirmed?.ToArray(),
            Failure = isBlocked ? _failure : null,
            Simulated = range.Batch.Values.Length,
            Seconds = range.Seconds,
        };
    }

    /// <summary>Readies an accumulator that <see cref="IsEmpty"/> for another system.</summary>
    public void Reset()
    {
        Pass = PassSettings.None;
        _summary = default;
        _heldUpTo = 0;
        _unconfirmed?.Clear();
    }

    private void Add(in SimulatedRange range)
    {
        var batch = range.Batch;
        var isEarliestFailure = _failure is null || batch.End < _failedReplication;
        if (range.Failure is not null && batch.End >= _summary.N && isEarliestFailure)
        {
            _failure = range.Failure;
            _failedReplication = batch.End;
        }

        if (batch.Values.IsEmpty)
        {
            return;
        }

        if (_ready.Count == 0 && batch.First == _summary.N && TryFoldWhole(batch))
        {
            // The usual case: the range continues the summary and is all used, so it need not be queued.
            _heldUpTo = batch.End;
            return;
        }

        WaitingValues += batch.Values.Length;
        if (batch.First <= _heldUpTo)
        {
            MakeReady(batch);
        }
        else
        {
            _early ??= new();
            _early.Enqueue(batch, batch.First);
        }
    }

    private void MakeReady(in Batch batch)
    {
        if (batch.End > _heldUpTo)
        {
            _ready.Enqueue(batch);
            _heldUpTo = batch.End;
        }
        else
        {
            // All of it is a repeat.
            WaitingValues -= batch.Values.Length;
        }
    }

    /// <summary>
    /// Folds a batch that has no gap before it. False if the order is met before the batch is used up.
    /// </summary>
    private bool TryFoldWhole(in Batch batch)
    {
        var before = _summary.N;
        if (before < batch.End)
        {
            _summary = sampler.Fold(_order, _summary, Pass.Parameters, batch);
            _unconfirmed?.AddRange(batch.Values.Span.Slice((int)(before - batch.First), (int)(_summary.N - before)));
        }

        return _summary.N >= batch.End;
    }

    private void Fold()
    {
        while (_early is { Count: > 0 } && _early.TryPeek(out _, out var first) && first <= _heldUpTo)
        {
            MakeReady(_early.Dequeue());
        }

        while (_ready.Count > 0 && TryFoldWhole(_ready.Peek()))
        {
            WaitingValues -= _ready.Dequeue().Values.Length;
        }

        if (_failure is not null && _failedReplication < _summary.N)
        {
            // Another attempt at that replication succeeded.
            _failure = null;
        }
    }
}
