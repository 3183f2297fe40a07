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
    private Summary _summary;
    private Order _order;

    /// <summary>The latest pass that it has heard of.</summary>
    public Pass Pass { get; private set; } = Pass.Ahead;

    public bool IsMet => sampler.IsMet(_order, _summary, Pass.Brief);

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
        return first >= lease.End || (lease.Pass.Number > 0 && lease.Pass.Number == Pass.Number && IsMet) ? null
            : first == lease.First ? lease
            : lease with { First = first, Count = (int)(lease.End - first) };
    }

    /// <summary>Takes what was simulated for a lease, and says where the system now stands.</summary>
    public Report Answer(Lease lease, Generated? range)
    {
        if (range is not null)
        {
            var at = _waiting.Count;
            while (at > 0 && _waiting[at - 1].First > range.First)
            {
                at--;
            }

            _waiting.Insert(at, range);
            Fold();
        }

        return new(lease.Id, lease.System)
        {
            Summary = Moments.Of(_summary),
            Reached = range is { Failure: null } ? range.End : lease.End,
            Held = FirstMissing(0),
            Values = _folded?[(int)Math.Max(0, _folded.Count - (_summary.N - lease.From.N))..].ToArray(),
            Pass = Pass.Number,

            // A failed replication counts only when the order needs it next.
            Failure = _waiting.Count == 0 || IsMet ? null : _waiting.Find(waiting => waiting.Failure is not null && waiting.End == _summary.N)?.Failure,
            Simulated = range?.Values.Length ?? 0,
            Seconds = range?.Seconds ?? 0,
        };
    }

    /// <summary>The first index, from <paramref name="index"/> on, whose value it has neither folded nor been given.</summary>
    private long FirstMissing(long index)
    {
        index = Math.Max(index, _summary.N);
        foreach (var range in _waiting)
        {
            index = range.First <= index ? Math.Max(index, range.End) : index;
        }

        return index;
    }

    private void Fold()
    {
        var kept = 0;
        for (var i = 0; i < _waiting.Count; i++)
        {
            var (range, before) = (_waiting[i], _summary.N);
            if (range.First <= before && before < range.End && !IsMet)
            {
                _summary = sampler.Fold(_order, _summary, Pass.Brief, range.ToBatch());
                _folded?.AddRange(range.Values.AsSpan((int)(before - range.First), (int)(_summary.N - before)));
            }

            if (range.End > _summary.N || (range.End == _summary.N && range.Failure is not null))
            {
                _waiting[kept++] = range;
            }
        }

        _waiting.RemoveRange(kept, _waiting.Count - kept);
    }
}
