using RnS.Statistics;

namespace RnS.Procedures.Racing;

/// <summary>One side of a confidence sequence for a system's mean, with its guards. A guard only ever widens it.</summary>
internal sealed class Bound(double level, params (double C, double Weight)[] priors)
{
    /// <summary>How much wider the radius is until a skewed run's warm-up is over.</summary>
    private const double WarmUpFactor = 4;

    /// <summary>After n identical values, a jump seen in other systems may still have a chance of this many in n.</summary>
    private const double UnseenJumps = 7;

    /// <summary>
    /// The Cornish–Fisher correction to a t bound is γS(2z² + 1)/(6n), about 3γS/n. It is taken five times over, because
    /// the samples on which a bound fails are those that lack the large values, and they understate γ about that much.
    /// </summary>
    private const double SkewCorrection = 15;

    private readonly StudentRadius _radius = new(level, priors);

    /// <summary>How far a jump that has not shown in n identical values may still raise their mean.</summary>
    public static double Unseen(long n, in OutputProfile profile) =>
        n < profile.ConstantAfter ? double.PositiveInfinity : UnseenJumps * profile.Rise / n;

    /// <summary>
    /// That allowance for a sample of identical values. With one larger value among them, which is when the skewness is √n, it waits
    /// just as long: that jump may have been a small one of its kind.
    /// </summary>
    public static double Unseen(in Summary summary, in OutputProfile profile) =>
        summary.M2 == 0 || (summary.N < profile.ConstantAfter && summary.Skewness > (1 - 1e-9) * Math.Sqrt(summary.N))
            ? Unseen(summary.N, profile)
            : 0;

    public int LeastCount() => _radius.LeastCount();

    public double Upper(in Summary summary, in OutputProfile profile)
    {
        var n = summary.N;
        if (profile.IsBounded && (summary.M2 > 0 || n >= profile.ConstantAfter))
        {
            return profile.Low
                + (profile.Width * BetaBound.Upper(n, n * (summary.Mean - profile.Low) / profile.Width, level));
        }

        if (Unseen(summary, profile) is var unseen && (unseen > 0 || summary.M2 == 0))
        {
            return summary.Mean + unseen;
        }

        var radius = _radius.At(n) * (n < profile.WarmUp ? WarmUpFactor : 1);
        var skew = summary.M3 > 0 ? SkewCorrection * summary.Skewness / n : 0;
        return summary.Mean + (summary.Sd * (radius + skew));
    }

    public double Lower(in Summary summary, in OutputProfile profile) => -Upper(summary.Negated(), profile.Mirrored);

    /// <summary>The lower bound that a system would have at a larger count, if its moments stayed as they are.</summary>
    public double LowerAt(long n, in Summary summary, in OutputProfile profile)
    {
        var growth = (double)n / Math.Max(1, summary.N);
        return Lower(summary with { N = n, M2 = summary.M2 * growth, M3 = summary.M3 * growth }, profile);
    }
}
