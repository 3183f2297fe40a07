namespace RnS.Procedures.FixedBudget;

/// <summary>
/// One round in the making: means and variances are frozen, and counts advance as batches are given out. Variances and
/// squared gaps are in units of the mean variance, and are never zero, so that every rule may divide by them.
/// </summary>
internal sealed class Plan
{
    /// <summary>The ε of Shin, Broadie and Zeevi's Algorithm 1, as a share of the two variances.</summary>
    private const double TieBreak = 1e-6;

    /// <summary>Keeps squares and ratios finite.</summary>
    private const double Tiny = 1e-60;

    /// <summary>A batch is at least this share of its system's count, so planning does not grow with the budget.</summary>
    private const double FinestStep = 1e-3;

    private readonly SelectionState _ledger;
    private readonly List<int> _ordered = [];

    public Plan(SelectionState state, long size, int batch)
    {
        (_ledger, Left, Batch) = (state, size, batch);
        (Counts, Variances, SquaredGaps) = (new long[state.Count], new double[state.Count], new double[state.Count]);
        var (total, varying) = (0.0, 0);
        for (var i = 0; i < Count; i++)
        {
            (Counts[i], Variances[i]) = (state[i].N, state[i].Variance);
            (total, varying) = (total + Variances[i], varying + (Variances[i] > 0 ? 1 : 0));
            Leader = state[i].Mean > state[Leader].Mean ? i : Leader;
        }

        // A system that has not varied may be hiding a rare event, so it is taken to be as noisy as the others.
        var perUnit = varying > 0 ? Math.Min(varying / total, double.MaxValue) : 1;
        for (var i = 0; i < Count; i++)
        {
            Variances[i] = Variances[i] > 0 ? Math.Max(Variances[i] * perUnit, Tiny) : 1;
        }

        for (var i = 0; i < Count; i++)
        {
            var gap = state[Leader].Mean - state[i].Mean;
            SquaredGaps[i] =
                i == Leader
                    ? double.PositiveInfinity
                    : Math.Clamp(gap > 0 ? gap * gap * perUnit : Tie(i), Tiny, 1 / Tiny);
        }
    }

    public int Count => Counts.Length;

    /// <summary>The system with the largest mean.</summary>
    public int Leader { get; }

    public int Batch { get; }

    /// <summary>The replications of this round that are still to be given out.</summary>
    public long Left { get; private set; }

    public long[] Counts { get; }

    public double[] Variances { get; }

    /// <summary>Each rival's squared distance from the leader. The leader's own is infinite, as it is no rival.</summary>
    public double[] SquaredGaps { get; }

    public double Mean(int system) => _ledger[system].Mean;

    /// <summary>Gives a system one batch.</summary>
    public void Give(int system)
    {
        if (Counts[system] == _ledger[system].N)
        {
            _ordered.Add(system);
        }

        var size = Math.Min(Left, Math.Max(Batch, (long)(FinestStep * Counts[system])));
        Counts[system] += size;
        Left -= size;
    }

    /// <summary>Gives each batch to the system with the least key. A key may depend on no count but its system's own.</summary>
    public void GiveToLeast(Func<int, double> key)
    {
        var queue = Queue(key);
        while (Left > 0)
        {
            var system = queue.Peek();
            Give(system);
            queue.DequeueEnqueue(system, (key(system), system));
        }
    }

    /// <summary>Gives each batch to the system furthest below its share of all replications. The shares need not sum to 1.</summary>
    public void GiveByShares(double[] shares)
    {
        var perShare = (_ledger.Replications + Math.Max(0, Left - Batch)) / shares.Sum();
        GiveToLeast(i => Counts[i] - (shares[i] * perShare));
    }

    /// <summary>The systems by their keys, least first, in linear time. A round of one batch needs only the first.</summary>
    public PriorityQueue<int, (double Key, int System)> Queue(Func<int, double> key)
    {
        if (Left > Batch)
        {
            return new(Enumerable.Range(0, Count).Select(i => (i, (key(i), i))));
        }

        var (first, least) = (0, key(0));
        for (var i = 1; i < Count; i++)
        {
            if (key(i) is var value && value < least)
            {
                (first, least) = (i, value);
            }
        }

        return new([(first, (least, first))]);
    }

    public Round ToRound() => new([.. _ordered.Order().Select(i => new Order(i, Counts[i]))]);

    /// <summary>The squared gap that stands for a tie. Two constants stay tied, so theirs must widen or they would starve the rest.</summary>
    private double Tie(int rival) =>
        (_ledger[rival].M2 == 0 && _ledger[Leader].M2 == 0 ? Math.Log(Counts[rival]) : TieBreak)
        * (Variances[Leader] + Variances[rival])
        / Counts[rival];
}
