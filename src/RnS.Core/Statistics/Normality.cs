using MathNet.Numerics;

namespace RnS.Statistics;

/// <summary>Tests of a summary against normal outputs. Each gives a two-sided p-value, or a score for one.</summary>
internal static class Normality
{
    /// <summary>The fewest values for which <see cref="SkewnessScore"/> is close to normal.</summary>
    public const int LeastCountForSkewness = 8;

    /// <summary>
    /// D'Agostino's transformation of the sample skewness, which is standard normal for normal values.
    /// </summary>
    public static double SkewnessScore(in Summary summary)
    {
        double n = summary.N;
        if (n < LeastCountForSkewness || summary.M2 == 0)
        {
            return 0;
        }

        var skewness = summary.M3 / summary.M2 / Math.Sqrt(summary.M2 / n);
        var standardised = skewness * Math.Sqrt((n + 1) * (n + 3) / (6 * (n - 2)));

        // This is the excess kurtosis of the sample skewness, in a form that loses no digits at a large n.
        var kurtosis = 36 * (n - 7) * ((n * n) + (2 * n) - 5) / ((n - 2) * (n + 5) * (n + 7) * (n + 9));
        var excess = kurtosis / (1 + Math.Sqrt(1 + (kurtosis / 2)));
        var scale = 1 / Math.Sqrt(SpecialFunctions.Log1p(excess) / 2);
        return scale * Math.Asinh(standardised * Math.Sqrt(excess / 2));
    }

    /// <summary>The share of M₂ that is due to the value furthest from the mean.</summary>
    public static double OutlierShare(in Summary summary)
    {
        if (summary.N < 3 || summary.M2 == 0)
        {
            return 0;
        }

        var distance = Math.Max(summary.High.Value - summary.Mean, summary.Low.Value + summary.Mean);
        return Math.Min(1, distance * distance * summary.N / (summary.N - 1) / summary.M2);
    }

    /// <summary>
    /// Grubbs's test: at most the chance that normal values give a larger <see cref="OutlierShare"/>.
    /// </summary>
    public static double OutlierChance(in Summary summary)
    {
        var share = OutlierShare(summary);
        if (share is 0 or 1)
        {
            return 1 - share;
        }

        var t = Math.Sqrt((summary.N - 2) * share / (1 - share));
        return 2 * summary.N * Tails.Student(t, summary.N - 2);
    }
}
