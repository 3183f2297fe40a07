using CsCheck;
using MathNet.Numerics.Statistics;
using RnS.Statistics;

namespace RnS.Core.Tests.Statistics;

public sealed class SummaryTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(1e9, 1)]
    [InlineData(0, 1e-9)]
    public void Moments_match_two_pass_ones_at_any_offset_and_scale(double offset, double scale) =>
        Gen.Int[0, 1000]
            .Select(x => x * x / 1024.0)
            .Array[5, 60]
            .Check(
                plain =>
                {
                    var summary = Summary.Of([.. plain.Select(x => offset + (scale * x))]);
                    var mean = plain.Average();

                    Assert.Equal(mean, (summary.Mean - offset) / scale, 1e-5);
                    Assert.Equal(
                        1,
                        summary.Variance
                            / scale
                            / scale
                            / (plain.Sum(x => (x - mean) * (x - mean)) / (plain.Length - 1)),
                        1e-6
                    );
                    Assert.Equal(plain.Skewness(), summary.Skewness, 1e-6);
                },
                cases: 200
            );

    [Fact]
    public void Ranking_is_a_stable_sort_cut_short() =>
        Gen.Select(Gen.Int[-3, 3].Array[0, 30], Gen.Int[0, 35])
            .Check(
                drawn =>
                {
                    var (keys, count) = drawn;
                    Assert.Equal(
                        Enumerable.Range(0, keys.Length).OrderByDescending(j => keys[j]).Take(count),
                        Ranking.Largest(keys.Length, count, j => keys[j])
                    );
                },
                cases: 300
            );

    /// <summary>From the series, and from e itself.</summary>
    [Theory]
    [InlineData(1e-9, 1.0000000005e-9)]
    [InlineData(-1e-3, -9.995001666250083e-4)]
    [InlineData(1, Math.E - 1)]
    [InlineData(-800, -1)]
    public void Exp_less_one_keeps_its_digits_near_zero(double x, double expected) =>
        Assert.Equal(1, Precise.ExpLessOne(x) / expected, 1e-14);
}
