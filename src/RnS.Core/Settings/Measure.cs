using RnS.Statistics;

namespace RnS;

internal enum MeasureKind
{
    Mean,
    Variance,
    Quantile,
    Above,
    Below,
}

/// <summary>The property of a system's output by which systems are compared.</summary>
public sealed record Measure
{
    private Measure(MeasureKind kind, double argument = 0)
    {
        Kind = kind;
        Argument = argument;
    }

    /// <summary>The expected output.</summary>
    public static Measure Mean { get; } = new(MeasureKind.Mean);

    /// <summary>The variance of the output.</summary>
    public static Measure Variance { get; } = new(MeasureKind.Variance);

    internal MeasureKind Kind { get; }

    internal double Argument { get; }

    /// <summary>A probability is the mean of an indicator, so it suits every procedure for means.</summary>
    internal bool IsProbability => Kind is MeasureKind.Above or MeasureKind.Below;

    internal bool IsMean => Kind == MeasureKind.Mean || IsProbability;

    /// <summary>A quantile of the output.</summary>
    /// <param name="probability">Strictly between 0 and 1; 0.5 is the median.</param>
    /// <returns>The measure.</returns>
    public static Measure Quantile(double probability) => new(MeasureKind.Quantile, probability);

    /// <summary>The probability that the output is strictly above a threshold.</summary>
    /// <param name="threshold">In the output's units.</param>
    /// <returns>The measure.</returns>
    public static Measure ProbabilityAbove(double threshold) => new(MeasureKind.Above, threshold);

    /// <summary>The probability that the output is strictly below a threshold.</summary>
    /// <param name="threshold">In the output's units.</param>
    /// <returns>The measure.</returns>
    public static Measure ProbabilityBelow(double threshold) => new(MeasureKind.Below, threshold);

    /// <summary>The measure in words, such as "0.8 quantile".</summary>
    /// <returns>The words.</returns>
    public override string ToString() =>
        Kind switch
        {
            MeasureKind.Variance => "variance",
            MeasureKind.Quantile => FormattableString.Invariant($"{Argument} quantile"),
            MeasureKind.Above => FormattableString.Invariant($"probability above {Argument}"),
            MeasureKind.Below => FormattableString.Invariant($"probability below {Argument}"),
            _ => "mean",
        };

    /// <summary>The indicator of an output for a probability, and otherwise the output itself.</summary>
    internal double Observe(double output) =>
        Kind switch
        {
            MeasureKind.Above => output > Argument ? 1 : 0,
            MeasureKind.Below => output < Argument ? 1 : 0,
            _ => output,
        };

    /// <summary>The natural estimator on observations in the user's orientation. It may reorder them.</summary>
    internal double Estimate(Span<double> observations)
    {
        if (Kind == MeasureKind.Quantile)
        {
            observations.Sort();
            return observations[QuantileRank(observations.Length)];
        }

        var summary = Summary.Of(observations);
        return Kind == MeasureKind.Variance ? summary.Variance : summary.Mean;
    }

    /// <summary>The zero-based rank of order statistic ⌈np⌉, allowing for the rounding of np.</summary>
    internal int QuantileRank(int n)
    {
        const double Rounding = 1e-9;
        return Math.Clamp((int)Math.Ceiling((Argument * n) - Rounding) - 1, 0, n - 1);
    }
}
