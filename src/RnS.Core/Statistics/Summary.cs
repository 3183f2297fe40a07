namespace RnS.Statistics;

/// <summary>What a system's values have shown beyond their moments.</summary>
[Flags]
internal enum Traits : byte
{
    None = 0,
    Zero = 1,
    One = 2,
    MinusOne = 4,

    /// <summary>A value other than 0, 1 and −1.</summary>
    Other = 8,

    /// <summary>A replication, run a second time, gave another value.</summary>
    Irreproducible = 16,
}

/// <summary>One-pass moments (Welford; Pébay for the third). M2 and M3 are sums of powers of deviations from the mean.</summary>
internal readonly record struct Summary(long N, double Mean, double M2, double M3, Traits Traits)
{
    /// <summary>How many identical values it takes before a system is treated as constant.</summary>
    public const int ConstantAfter = 100;

    public double Variance => N > 1 ? M2 / (N - 1) : 0;

    public double Sd => Math.Sqrt(Variance);

    /// <summary>The moments of the negated values.</summary>
    public Summary Negated() => this with { Mean = -Mean, M3 = -M3 };

    /// <summary>Whether the variance is zero on too few values to be believed.</summary>
    public bool IsUnprovenConstant => M2 == 0 && N < ConstantAfter;

    /// <summary>The adjusted Fisher–Pearson coefficient; 0 where it is undefined.</summary>
    public double Skewness => N > 2 && M2 > 0 ? M3 / M2 / Math.Sqrt(M2) * N * Math.Sqrt(N - 1) / (N - 2) : 0;

    /// <summary>Whether differences of values of about this size, with this variance, vary by no more than rounding would make them.</summary>
    public static bool IsRounding(double variance, double size) => Math.Sqrt(variance) <= 1e-12 * size;

    /// <summary>Whether these differences between two systems are all the same, but for rounding.</summary>
    public bool IsFlatBetween(in Summary first, in Summary second) =>
        IsRounding(Variance, Math.Abs(first.Mean) + first.Sd + Math.Abs(second.Mean) + second.Sd);

    public static Summary Of(ReadOnlySpan<double> values)
    {
        var summary = default(Summary);
        foreach (var value in values)
        {
            summary = summary.Add(value);
        }

        return summary;
    }

    public Summary Add(double value)
    {
        var n = N + 1;
        var deviation = value - Mean;
        var step = deviation / n;
        var term = deviation * step * N;
        var trait = value switch
        {
            0 => Traits.Zero,
            1 => Traits.One,
            -1 => Traits.MinusOne,
            _ => Traits.Other,
        };
        return new(n, Mean + step, M2 + term, M3 + (step * ((term * (n - 2)) - (3 * M2))), Traits | trait);
    }
}
