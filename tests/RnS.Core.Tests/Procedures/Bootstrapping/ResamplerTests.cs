using MathNet.Numerics.Distributions;
using RnS.Procedures.Bootstrapping;
using RnS.Statistics;
using RnS.Streams;

namespace RnS.Core.Tests.Procedures.Bootstrapping;

/// <summary>Five samples have 5⁵ resamples, so the bootstrap law is known exactly by listing them.</summary>
public sealed class ResamplerTests
{
    private const int Draws = 40_000;
    private static readonly double[] Samples = [13, 1, 40, 4, 0];
    private static readonly Xoshiro Generator = new StreamFamily(1, 0, "a", common: false).Open(0);

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 0)]
    [InlineData(true, 1e9)]
    public void Moments_follow_the_bootstrap_law(bool variance, double shift)
    {
        var deviations = new double[Draws];
        Resampler.Moments(Array.ConvertAll(Samples, x => x + shift), variance, Generator, deviations);
        AssertLaw(deviations, values => variance ? Summary.Of(values).Variance : values.Average());
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(3, false)]
    [InlineData(0, true)]
    [InlineData(3, true)]
    [InlineData(4, true)]
    public void Order_statistics_follow_the_bootstrap_law(int rank, bool shared)
    {
        var deviations = new double[Draws];
        Assert.Equal(
            (Samples.Order().ElementAt(rank), false),
            Resampler.OrderStatistic(Samples, rank, shared, Generator, deviations)
        );
        AssertLaw(deviations, values => values.Order().ElementAt(rank));
    }

    /// <summary>
    /// Negating reverses the order, so the medians mirror each other only if the same replications are drawn.
    /// </summary>
    [Fact]
    public void Shared_resamples_take_the_same_replications_and_not_the_same_ranks()
    {
        var first = new double[100];
        var second = new double[100];
        Resampler.OrderStatistic(Samples, 2, shared: true, Generator, first);
        Resampler.OrderStatistic(Array.ConvertAll(Samples, x => -x), 2, shared: true, Generator, second);
        Assert.Equal(first, second.Select(x => -x));
        Assert.Contains(first, x => x != 0);
    }

    /// <summary>A chi-square test over the possible values.</summary>
    private static void AssertLaw(double[] deviations, Func<double[], double> statistic)
    {
        static double Key(double deviation) => Math.Round(deviation, 3);
        var exact = Enumerable
            .Range(0, 3125)
            .Select(code =>
                Enumerable.Range(0, 5).Select(place => Samples[code / (int)Math.Pow(5, place) % 5]).ToArray()
            )
            .CountBy(resample => Key(statistic(resample) - statistic(Samples)))
            .ToDictionary(cell => cell.Key, cell => cell.Value * (double)Draws / 3125);
        var seen = deviations.CountBy(Key).ToDictionary();

        Assert.Empty(seen.Keys.Except(exact.Keys));
        var chiSquare = exact.Sum(cell => Math.Pow(seen.GetValueOrDefault(cell.Key) - cell.Value, 2) / cell.Value);
        Assert.InRange(ChiSquared.CDF(exact.Count - 1, chiSquare), 0, 1 - Trials.FalseAlarm);
    }
}
