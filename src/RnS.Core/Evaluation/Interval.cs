using MathNet.Numerics.Distributions;
using RnS.Statistics;

namespace RnS.Evaluation;

/// <summary>A two-sided 95% confidence interval.</summary>
internal sealed record Interval(double Low, double High)
{
    public const double Confidence = 0.95;

    private const double Tail = (1 - Confidence) / 2;

    /// <summary>Clopper and Pearson's, which keeps its level at rates near one.</summary>
    public static Interval OfRate(long hits, long trials) =>
        new(
            hits == 0 ? 0 : Beta.InvCDF(hits, trials - hits + 1, Tail),
            hits == trials ? 1 : Beta.InvCDF(hits + 1, trials - hits, 1 - Tail)
        );

    /// <summary>Student's, for the mean of a quantity that is never negative. One value gives none.</summary>
    public static Interval? OfMean(in Summary summary)
    {
        if (summary.N < 2)
        {
            return null;
        }

        var radius = Tails.StudentQuantile(Tail, summary.N - 1) * summary.Sd / Math.Sqrt(summary.N);
        return new(Math.Max(0, summary.Mean - radius), summary.Mean + radius);
    }
}
