using RnS.Statistics;

namespace RnS.Procedures.Racing.Bounds;

/// <summary>
/// The bound for outputs with no known range: X̄ + S·radius, plus room for skew and for values that have not shown.
/// With no <paramref name="reach"/> rule the user vouches for normal outputs, and it leaves no such room.
/// </summary>
internal sealed class NormalBound(StudentRadius radius, ReachRule? reach) : IMeanBound
{
    /// <summary>
    /// The Cornish–Fisher correction to a t bound is γS(2z² + 1)/(6n), about 3γS/n. It is taken five times over,
    /// because the samples on which a bound fails are those that lack the large values, and they understate γ about
    /// that much.
    /// </summary>
    private const double SkewCorrection = 15;

    private readonly double _logLevel = Math.Log(radius.Level);

    public int LeastCount => radius.LeastCount();

    public double Upper(in Summary summary, double shownReach)
    {
        var n = summary.N;
        if (summary.IsUnprovenConstant)
        {
            return double.PositiveInfinity;
        }

        var upper = summary.Mean + (summary.Sd * radius.At(n));
        if (reach is null)
        {
            return upper;
        }

        if (summary.M3 > 0)
        {
            upper += summary.Sd * SkewCorrection * summary.Skewness / n;
        }

        // Values with a total chance above 1 − level^(1/n) would have shown, but for a chance of the level.
        var distance = reach.Of(summary, shownReach);
        return distance > 0 ? upper - (distance * Precise.ExpLessOne(_logLevel / n)) : upper;
    }
}
