namespace RnS.Procedures.DistributionFree;

/// <summary>
/// The radius w_m = scale · (L_m/m)^power within which every mean stays at every m, where L_m = ln(2km²π²/(6α));
/// the counts at which successive elimination looks; and the cost that follows (Glynn and Juneja, §7).
/// </summary>
internal sealed class EliminationSchedule
{
    /// <summary>
    /// Looking only when the count has grown by a tenth wastes 5% on average, and keeps the rounds wide.
    /// </summary>
    private const double Growth = 1.1;

    private readonly Problem _problem;
    private readonly double _scale;
    private readonly double _power;
    private readonly double _logUnion;
    private readonly long[] _looks;

    /// <summary>
    /// No two means can differ by more than <paramref name="widestGap"/>, so the first look is at the count where a gap
    /// that wide could drop a system.
    /// </summary>
    public EliminationSchedule(Problem problem, double scale, double power, double widestGap)
    {
        _problem = problem;
        _scale = scale;
        _power = power;
        _logUnion = Math.Log(problem.K * Math.PI * Math.PI / (3 * problem.Alpha));
        var last = FirstWithin(problem.Delta / 2);
        List<long> looks = [];
        for (var m = FirstWithin(widestGap / 2); m < last; m = Order.Size(Growth * m))
        {
            looks.Add(m);
        }

        _looks = [.. looks, last];
    }

    /// <summary>The first count with 2w_m ≤ δ, at which the leader is good enough.</summary>
    public long Last => _looks[^1];

    public long First => _looks[0];

    public double LogLevel(long m) => _logUnion + (2 * Math.Log(m));

    public double Radius(long m) => m == 0 ? double.PositiveInfinity : _scale * Math.Pow(LogLevel(m) / m, _power);

    /// <summary>The first look after <paramref name="m"/>, or the last one.</summary>
    public long After(long m) => _looks[Place(Array.BinarySearch(_looks, m + 1))];

    /// <summary>
    /// §7.2's bound on the expected replications, 2Στ_i + 4α, given each rival's true gap to the best. Here τ_i is
    /// the first look with 4w ≤ Δ_i, or the last look.
    /// </summary>
    public double ExpectedReplicationsBound(IEnumerable<double> gaps)
    {
        // The gaps that each look resolves are negated, as a binary search needs them ascending.
        var negatedGaps = Array.ConvertAll(_looks, m => -4 * Radius(m));
        var total = gaps.Sum(gap => (double)_looks[Place(Array.BinarySearch(negatedGaps, -gap))]);
        return Math.Min((2 * total) + (4 * _problem.Alpha), (double)_problem.K * Last);
    }

    /// <summary>
    /// The term of that bound that dominates as α falls to zero (§7.2.1 and 7.2.2). It is infinite for a tie.
    /// </summary>
    public double LeadingTerm(IEnumerable<double> gaps) =>
        2 * _logUnion * gaps.Sum(gap => Math.Pow(4 * _scale / gap, 1 / _power));

    /// <summary>The look at or after the result of a binary search, or else the last look.</summary>
    private int Place(int found) => Math.Min(found < 0 ? ~found : found, _looks.Length - 1);

    /// <summary>The radius falls from m = 1 on, because L_1 > 2 for any α up to a half.</summary>
    private long FirstWithin(double radius)
    {
        var low = 0L;
        var high = Order.Unbounded;
        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            if (Radius(middle) <= radius)
            {
                high = middle;
            }
            else
            {
                low = middle;
            }
        }

        return high;
    }
}
