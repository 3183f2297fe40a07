namespace RnS.Procedures.FixedBudget;

/// <summary>
/// A round that is being allocated: means and variances are frozen, and counts advance as batches are given out.
/// Variances and squared gaps are in units of the mean variance, and are never zero, so that every rule may divide by
/// them.
/// </summary>
internal sealed class RoundAllocation
{
    /// <summary>The ε of Shin, Broadie and Zeevi's Algorithm 1, as a share of the two variances.</summary>
    private const double TieBreak = 1e-6;

    /// <summary>Keeps squares and ratios finite.</summary>
    private const double Tiny = 1e-60;

    /// <summary>
    /// A batch is at least this share of its system's count, so planning does not grow with the budget.
    /// </summary>
    private const double FinestStep = 1e-3;

    private readonly SelectionState _state;
    private readonly List<int> _ordered = [];

    public RoundAllocation(SelectionState state, long size, int batch)
    {
        _state = state;
        Left = size;
        Batch = batch;
        Counts = new long[state.Count];
        Variances = new double[state.Count];
        SquaredGaps = new double[state.Count];
        var total = 0.0;
        var varying = 0;
        for (var i = 0; i < Count; i++)
        {
            Counts[i] = state[i].N;
            Variances[i] = state[i].Variance;
            total += Variances[i];
            varying += Variances[i] > 0 ? 1 : 0;
            if (state[i].Mean > state[Leader].Mean)
            {
                Leader = i;
            }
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
            var squaredGap = gap > 0 ? gap * gap * perUnit : SquaredGapOfTie(i);
            SquaredGaps[i] = Math.Clamp(squaredGap, Tiny, 1 / Tiny);
        }

        SquaredGaps[Leader] = double.PositiveInfinity;
    }

    public int Count => Counts.Length;

    /// <summary>The system with the largest mean.</summary>
    public int Leader { get; }

    public int Batch { get; }

    /// <summary>The replications of this round that are still to be given out.</summary>
    public long Left { get; private set; }

    public long[] Counts { get; }

    public double[] Variances { get; }

    /// <summary>
    /// Each rival's squared distance from the leader. The leader's own is infinite, as it is no rival.
    /// </summary>
    public double[] SquaredGaps { get; }

    public double Mean(int system) => _state[system].Mean;

    /// <summary>Gives a system one batch.</summary>
    public void Give(int system)
    {
        if (Counts[system] == _state[system].N)
        {
            _ordered.Add(system);
        }

        var size = Math.Min(Left, Math.Max(Batch, (long)(FinestStep * Counts[system])));
        Counts[system] += size;
        Left -= size;
    }

    /// <summary>
    /// Gives each batch to the system with the least key. A key may depend on no count but its system's own.
    /// </summary>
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

    /// <summary>
    /// Gives each batch to the system furthest below its share of all replications. The shares need not sum to 1.
    /// </summary>
    public void GiveByShares(double[] shares)
    {
        var perShare = (_state.Replications + Math.Max(0, Left - Batch)) / shares.Sum();
        GiveToLeast(i => Counts[i] - (shares[i] * perShare));
    }

    /// <summary>
    /// The systems by their keys, least first, in linear time. A round of one batch needs only the first.
    /// </summary>
    public PriorityQueue<int, (double Key, int System)> Queue(Func<int, double> key)
    {
        if (Left > Batch)
        {
            return new(Enumerable.Range(0, Count).Select(i => (i, (key(i), i))));
        }

        var first = 0;
        var least = key(0);
        for (var i = 1; i < Count; i++)
        {
            var value = key(i);
            if (value < least)
            {
                first = i;
                least = value;
            }
        }

        return new([(first, (least, first))]);
    }

    public Round ToRound() => new([.. _ordered.Order().Select(i => new Order(i, Counts[i]))]);

    /// <summary>
    /// The squared gap that stands for a tie. Two constants stay tied for ever, so their gap is made wider, or they
    /// would take the whole budget.
    /// </summary>
    private double SquaredGapOfTie(int rival)
    {
        var areConstant = _state[rival].M2 == 0 && _state[Leader].M2 == 0;
        var share = areConstant ? Math.Log(Counts[rival]) : TieBreak;
        return share * (Variances[Leader] + Variances[rival]) / Counts[rival];
    }
}
