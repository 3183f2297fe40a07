using System.Runtime.CompilerServices;

namespace RnS.Statistics;

/// <summary>What a system's values have shown beyond their moments. The numbers are stored.</summary>
[Flags]
internal enum Traits : byte
{
    None = 0,
    Zero = 1,
    One = 2,
    MinusOne = 4,

    /// <summary>A value other than 0, 1 and −1.</summary>
    Other = 8,

    /// <summary>A repeated replication gave another value. Only checkpoints of format 1 have this.</summary>
    Irreproducible = 16,
}

internal static class TraitsExtensions
{
    /// <summary>Whether all values with these traits are 0 or 1, or as negated values all 0 or −1.</summary>
    public static bool AreBinary(this Traits traits) =>
        !traits.HasFlag(Traits.Other) && !traits.HasFlag(Traits.One | Traits.MinusOne);
}

/// <summary>
/// What one pass over a sample, in index order, keeps of it. The moments follow Welford, and Pébay for the third:
/// <see cref="M2"/> and <see cref="M3"/> are sums of powers of deviations from the mean.
/// </summary>
internal readonly record struct Summary(long N, double Mean, double M2, double M3, Traits Traits)
{
    /// <summary>How many identical values it takes before a system is treated as constant.</summary>
    public const int ConstantAfter = 100;

    /// <summary>The length of <see cref="ToNumbers"/>.</summary>
    public const int NumberCount = 15;

    /// <summary>How many of the first values <see cref="OpeningMean"/> covers.</summary>
    public const int OpeningCount = 8;

    /// <summary>
    /// Up to this count both extremes are judged again with every value. One that came too early to be recognised is
    /// then found once there are enough values to compare it with.
    /// </summary>
    private const int JudgedAgainUpTo = 64;

    /// <summary>Differences vary by about this share of the values' size through rounding alone.</summary>
    private const double RoundingError = 1e-12;

    public Extreme High { get; init; }

    /// <summary>The extreme of the negated values.</summary>
    public Extreme Low { get; init; }

    public double Last { get; init; }

    /// <summary>The sum of squared differences between successive values: about 2 M₂ if they are independent.</summary>
    public double SquaredSteps { get; init; }

    /// <summary>How many values equalled the one before.</summary>
    public long Repeats { get; init; }

    /// <summary>The mean of the first few values, for comparing with a repeat of them. NaN if it is unknown.</summary>
    public double OpeningMean { get; init; }

    public double Variance => N > 1 ? M2 / (N - 1) : 0;

    public double Sd => Math.Sqrt(Variance);

    /// <summary>Whether the variance is zero on too few values to be believed.</summary>
    public bool IsUnprovenConstant => M2 == 0 && N < ConstantAfter;

    /// <summary>The adjusted Fisher–Pearson coefficient; 0 where it is undefined.</summary>
    public double Skewness => N > 2 && M2 > 0 ? M3 / M2 / Math.Sqrt(M2) * N * Math.Sqrt(N - 1) / (N - 2) : 0;

    public static Summary Of(ReadOnlySpan<double> values)
    {
        var summary = default(Summary);
        foreach (var value in values)
        {
            summary = summary.Add(value);
        }

        return summary;
    }

    /// <summary>
    /// A summary of values that are known only by their moments. Its extremes are those that the moments imply, and its
    /// values count as independent.
    /// </summary>
    public static Summary OfMoments(long n, double mean, double m2, double m3, Traits traits) =>
        new(n, mean, m2, m3, traits)
        {
            High = Extreme.ImpliedBy(n, mean, m2, m3),
            Low = Extreme.ImpliedBy(n, -mean, m2, -m3),
            Last = mean,
            SquaredSteps = 2 * m2,
            Repeats = m2 > 0 ? 0 : Math.Max(0, n - 1),
            OpeningMean = n <= OpeningCount ? mean : double.NaN,
        };

    /// <summary>Reads what <see cref="ToNumbers"/> gave.</summary>
    public static Summary FromNumbers(ReadOnlySpan<double> numbers) =>
        new((long)numbers[0], numbers[1], numbers[2], numbers[3], (Traits)numbers[4])
        {
            High = new(numbers[5], numbers[6], numbers[7]),
            Low = new(numbers[8], numbers[9], numbers[10]),
            Last = numbers[11],
            SquaredSteps = numbers[12],
            Repeats = (long)numbers[13],
            OpeningMean = numbers[14],
        };

    /// <summary>Whether differences with this variance, of values of about this size, are rounding error.</summary>
    public static bool IsRounding(double variance, double size) => Math.Sqrt(variance) <= RoundingError * size;

    /// <summary>The whole summary as numbers, in an order that checkpoints store.</summary>
    public double[] ToNumbers() =>
        [
            N,
            Mean,
            M2,
            M3,
            (double)Traits,
            High.Value,
            High.SurpriseSize,
            High.SurpriseScore,
            Low.Value,
            Low.SurpriseSize,
            Low.SurpriseScore,
            Last,
            SquaredSteps,
            Repeats,
            OpeningMean,
        ];

    /// <summary>The summary of the negated values. It keeps the traits of the values as they were.</summary>
    public Summary Negated() =>
        this with
        {
            Mean = -Mean,
            M3 = -M3,
            High = Low,
            Low = High,
            Last = -Last,
            OpeningMean = -OpeningMean,
        };

    /// <summary>The summary that a sample of another size would have, if it were otherwise like this one.</summary>
    public Summary ScaledTo(long n)
    {
        var growth = (double)n / Math.Max(1, N);
        return this with { N = n, M2 = M2 * growth, M3 = M3 * growth };
    }

    /// <summary>Whether these differences between two systems are all the same, but for rounding.</summary>
    public bool IsFlatBetween(in Summary first, in Summary second) =>
        IsRounding(Variance, Math.Abs(first.Mean) + first.Sd + Math.Abs(second.Mean) + second.Sd);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Summary Add(double value)
    {
        var n = N + 1;
        var deviation = value - Mean;
        var step = deviation / n;
        var term = deviation * step * N;
        var mean = Mean + step;
        var m2 = M2 + term;
        var m3 = M3 + (step * ((term * (n - 2)) - (3 * M2)));
        var change = N == 0 ? 0 : value - Last;
        return new(n, mean, m2, m3, Traits | TraitOf(value))
        {
            High = Including(High, value, n, mean, m2),
            Low = Including(Low, -value, n, -mean, m2),
            Last = value,
            SquaredSteps = SquaredSteps + (change * change),
            Repeats = N > 0 && change == 0 ? Repeats + 1 : Repeats,
            OpeningMean = n <= OpeningCount ? mean : OpeningMean,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Extreme Including(Extreme extreme, double value, long n, double mean, double m2)
    {
        if (n == 1 || value > extreme.Value)
        {
            return (extreme with { Value = value }).Judged(n, mean, m2);
        }

        return n <= JudgedAgainUpTo ? extreme.Judged(n, mean, m2) : extreme;
    }

    private static Traits TraitOf(double value) =>
        value switch
        {
            0 => Traits.Zero,
            1 => Traits.One,
            -1 => Traits.MinusOne,
            _ => Traits.Other,
        };
}
