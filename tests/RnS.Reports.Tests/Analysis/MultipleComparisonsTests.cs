using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using RnS.Statistics;
using RnS.Statistics.Comparisons;

namespace RnS.Reports.Tests.Analysis;

public sealed class MultipleComparisonsTests
{
    private const double Alpha = 0.05;

    /// <summary>
    /// With 3,000 trials the check fails from 189 errors on. A true error rate of 5% does so with chance below 0.001
    /// for each case, one of 7.5% with chance 0.995, and one of 10% with chance above 1 − 1e-9.
    /// </summary>
    [Theory]
    [InlineData(2, false, 0)]
    [InlineData(10, false, 0)]
    [InlineData(10, false, 0.3)]
    [InlineData(2, true, 0)]
    [InlineData(10, true, 0)]
    [InlineData(10, true, 0.3)]
    public void The_set_and_all_the_intervals_hold_together(int k, bool paired, double spacing)
    {
        const int Count = 3000;
        var random = new Random(1);

        // With no spacing, system 0 is the best by a hair: the least favourable case for the set.
        var truth = Enumerable.Range(0, k).Select(i => -i * (spacing + 1e-9)).ToArray();
        var missed = 0;
        var failed = 0;
        for (var trial = 0; trial < Count; trial++)
        {
            var common = Enumerable.Range(0, 8).Select(_ => paired ? 3 * Synthetic.Normal(random) : 0).ToArray();
            var values = truth
                .Select(
                    (mean, i) =>
                        common
                            .Take(paired ? 8 : 8 - (i % 6))
                            .Select(shared =>
                                mean + (shared * (1 - (i % 3))) + ((0.5 + (i % 4)) * Synthetic.Normal(random))
                            )
                            .ToArray()
                )
                .ToArray();
            var comparisons = Method(values, paired).Compare();
            var covers = comparisons
                .Index()
                .All(pair =>
                {
                    var lead = truth[pair.Index] - truth[pair.Index == 0 ? 1 : 0];
                    return pair.Item.Lower <= lead && lead <= pair.Item.Upper;
                });
            if (!comparisons[0].IsPossibleBest)
            {
                missed++;
            }

            if (!comparisons[0].IsPossibleBest || !covers)
            {
                failed++;
            }
        }

        new Trials(Count, failed, 0).AssertErrorAtMost(Alpha);
        if (paired && k == 2)
        {
            // Two paired systems are a one-sided t test, which is exact. This check adds its own false-alarm chance of
            // 0.001.
            new Trials(Count, missed, 0).AssertErrorNear(Alpha);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_quick_searches_give_what_all_pairs_give(bool paired)
    {
        var random = new Random(2);
        for (var trial = 0; trial < 150; trial++)
        {
            var k = random.Next(2, 40);
            var n = random.Next(4, 12);
            var fewest = trial % 5 == 0 ? 1 : 4;
            var values = Enumerable
                .Range(0, k)
                .Select(_ =>
                    (Mean: random.Next(8), Sd: random.Next(4) * random.Next(3), N: paired ? n : random.Next(fewest, 12))
                )
                .Select(system =>
                    Enumerable
                        .Range(0, system.N)
                        .Select(_ => system.Mean + (system.Sd * Synthetic.Normal(random)))
                        .ToArray()
                )
                .ToArray();
            var means = Array.ConvertAll(values, own => Summary.Of(own).Mean);
            var level = paired ? 1 - (Alpha / (k - 1)) : Math.Pow(1 - Alpha, 1.0 / (k - 1));
            var quantiles = Enumerable
                .Range(0, 12)
                .Select(count =>
                    count < 2 ? 0 : Brent.FindRoot(t => StudentT.CDF(0, 1, count - 1, t) - level, 0, 1000, 1e-12, 200)
                )
                .ToArray();
            double Squared(double[] x) =>
                x.Length < 2
                    ? double.PositiveInfinity
                    : quantiles[x.Length] * quantiles[x.Length] * Summary.Of(x).Variance / x.Length;
            double Allowance(int i, int j) =>
                Math.Sqrt(
                    paired
                        ? Squared([.. values[i].Zip(values[j], (a, b) => a - b)])
                        : Squared(values[i]) + Squared(values[j])
                );
            IEnumerable<int> Others(int i) => Enumerable.Range(0, k).Where(j => j != i);
            var upper = means.Select((mean, i) => Others(i).Min(j => mean - means[j] + Allowance(i, j))).ToArray();
            foreach (var (i, found) in Method(values, paired).Compare().Index())
            {
                Assert.Equal(upper[i] >= 0, found.IsPossibleBest);
                Assert.Equal(Math.Max(0, upper[i]), found.Upper, 1e-6);
                Assert.Equal(
                    Others(i)
                        .Where(j => upper[j] >= 0)
                        .Select(j => means[i] - means[j] - Allowance(i, j))
                        .Append(0)
                        .Min(),
                    found.Lower,
                    1e-6
                );
            }
        }
    }

    [Fact]
    public void The_forecast_is_about_the_least_that_settles_the_question()
    {
        const double Delta = 0.05;
        (double Mean, double Sd)[] systems = [(10, 1), (9.9, 2), (9.5, 1), (0, 1)];
        IndependentComparisons With(IEnumerable<long> more) =>
            new(
                [
                    .. systems.Zip(more, (system, extra) =>
                        new Summary(10 + extra, system.Mean, system.Sd * system.Sd * (9 + extra), 0, Traits.Other)
                    ),
                ],
                Alpha
            );
        var now = With([0, 0, 0, 0]);
        var forecast = now.Forecast(now.Compare(), Delta)!;
        Assert.Equal(0, forecast[3]);
        Assert.InRange(-With(forecast).Compare()[0].Lower, 0, Delta);
        Assert.True(-With(forecast.Select(more => more * 9 / 10)).Compare()[0].Lower > Delta);
    }

    private static MultipleComparisons Method(double[][] values, bool paired) =>
        paired
            ? new PairedComparisons(values, Array.ConvertAll(values, own => Summary.Of(own).Mean), Alpha)
            : new IndependentComparisons(Array.ConvertAll(values, own => Summary.Of(own)), Alpha);
}
