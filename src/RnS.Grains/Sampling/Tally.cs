using RnS.Engine;
using RnS.Grains.Contracts;
using RnS.Procedures;
using RnS.Statistics;

namespace RnS.Grains.Sampling;

/// <summary>A system's running summary. Ranges arrive in any order, early, late or twice, and are folded in index order.</summary>
internal sealed class Tally(Sampler sampler, bool keepsValues)
{
    /// <summary>Ranges that are not yet folded, or not wholly, by their first index.</summary>
    private readonly List<Generated> _waiting = [];
    private readonly List<double>? _folded = keepsValues ? [] : null;
    private readonly int _memory = Random.Shared.Next(1, int.MaxValue);
    private Summary _summary;
    private Order _order;
    private long _held;
    private int _longest;
    private bool _hasFailure;

    /// <summary>The latest pass that it has heard of.</summary>
    public Pass Pass { get; private set; } = Pass.None;

    public bool IsMet => sampler.IsMet(_order, _summary, Pass.Parameters);

    public bool HoldsSpareValues => _waiting.Count > 0;

    /// <summary>
    /// Takes a lease's order if it is the newest, and its summary if memory has fallen behind. Returns the part of the
    /// lease that is still worth simulating, if any.
    /// </summary>
    public Lease? Follow(Lease lease)
    {
        if (lease.From.N > _summary.N)
        {
            _summary = lease.From.ToSummary();
            _folded?.Clear();
        }

        if (lease.Pass.Number > Pass.Number)
        {
            (Pass, _order) = (lease.Pass, lease.Order);
        }

        Fold();
        var first = FirstMissing(lease.First);
        return first >= lease.End || (!lease.IsAhead && lease.Pass.Number == Pass.Number && IsMet) ? null
            : first == lease.First ? lease
            : lease with { First = first, Count = (int)(lease.End - first) };
    }

    /// <summary>Takes what was simulated for a lease, and says where the system now stands.</summary>
    public Report Answer(Lease lease, Generated? range)
    {
        if (range is not null)
        {
            _waiting.Insert(CountBefore(range.First + 1), range);
            (_longest, _hasFailure) = (
                Math.Max(_longest, range.Values.Length),
                _hasFailure || range.Failure is not null
            );
            Fold();
        }

        return new(lease.Id, lease.System)
        {
            Summary = Moments.Of(_summary),
            Reached = range is { Failure: not null } ? lease.End : Math.Min(lease.End, FirstMissing(lease.First)),
            Memory = _memory,
            Held = _held = FirstMissing(_held),
            Values = _folded?[(int)Math.Max(0, _folded.Count - (_summary.N - lease.From.N))..].ToArray(),
            Pass = Pass.Number,

            // A failed replication counts only when the order needs it next.
            Failure =
                !_hasFailure || IsMet
                    ? null
                    : _waiting.Find(waiting => waiting.Failure is not null && waiting.End == _summary.N)?.Failure,
            Simulated = range?.Values.Length ?? 0,
            Seconds = range?.Seconds ?? 0,
        };
    }

    /// <summary>The first index, from <paramref name="index"/> on, whose value it has neither folded nor been given.</summary>
    private long FirstMissing(long index)
    {
        index = Math.Max(index, _summary.N);
        for (var i = CountBefore(index - _longest); i < _waiting.Count && _waiting[i].First <= index; i++)
        {
            index = Math.Max(index, _waiting[i].End);
        }

        return index;
    }

    /// <summary>How many waiting ranges begin below an index. On a large cluster thousands may wait behind one straggler.</summary>
    private int CountBefore(long index)
    {
        var (low, high) = (0, _waiting.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = _waiting[middle].First < index ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private void Fold()
    {
        var (kept, seen) = (0, 0);
        for (; seen < _waiting.Count && _waiting[seen].First <= _summary.N; seen++)
        {
            var (range, before) = (_waiting[seen], _summary.N);
            if (before < range.End && !IsMet)
            {
                _summary = sampler.Fold(_order, _summary, Pass.Parameters, range.ToBatch());
                _folded?.AddRange(range.Values.AsSpan((int)(before - range.First), (int)(_summary.N - before)));
            }

            if (range.End > _summary.N || (range.End == _summary.N && range.Failure is not null))
            {
                _waiting[kept++] = range;
            }
        }

        _waiting.RemoveRange(kept, seen - kept);
    }
}
