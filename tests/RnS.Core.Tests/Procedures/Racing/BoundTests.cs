using CsCheck;
using RnS.Procedures.Racing.Bounds;
using RnS.Statistics;
using RnS.Streams;

namespace RnS.Core.Tests.Procedures.Racing;

public sealed class BoundTests
{
    /// <summary>Twelve stakes of equal weight, for which the expected values were computed by other programs.</summary>
    private static readonly BettingBound Reference = new(
        0.05,
        [(0.95, 1), (0.8, 1), .. Enumerable.Range(0, 10).Select(i => (0.6 / (1 << i), 1.0))]
    );

    /// <summary>The closed form for one prior precision: a = 0.04, c = 10.</summary>
    [Theory]
    [InlineData(10, 2.603447)]
    [InlineData(100, 0.292939)]
    [InlineData(1000, 0.099407)]
    public void The_radius_for_one_prior_is_Wang_and_Ramdass(long n, double radius) =>
        Assert.Equal(radius, new StudentRadius(0.04, (10, 1)).Solve(n), 1e-6);

    /// <summary>Solved independently, in arbitrary precision.</summary>
    [Theory]
    [InlineData(6, 2.3800031)]
    [InlineData(100, 0.32702407)]
    [InlineData(5000, 0.045455713)]
    public void The_tabled_radius_of_a_mixture_is_never_below_the_exact_one(long n, double radius) =>
        Assert.InRange(new StudentRadius(0.0425, (1, 0.5), (100, 0.5)).At(n) / radius, 1 - 1e-7, 1.002);

    [Theory]
    [InlineData(10, 0.2945604)]
    [InlineData(100, 0.4653534)]
    [InlineData(1000, 0.4922769)]
    [InlineData(10_000, 0.4979344)]
    public void The_betting_bound_matches_an_independent_solution(int n, double lower)
    {
        var summary = Summary.Of([.. Enumerable.Range(1, n).Select(t => 0.4 + (0.2 * (0.6180339887498949 * t % 1)))]);

        Assert.Equal(lower, Reference.Lower(n, summary.Mean, summary.M2 / n), 1e-7);
    }

    /// <summary>The counts come from the martingale itself, in rational arithmetic.</summary>
    [Theory]
    [InlineData(100, 0.5, 67)]
    [InlineData(1000, 0.5, 552)]
    [InlineData(100, 0.9, 98)]
    [InlineData(50, 0.95, 51)]
    [InlineData(1000, 0.01, 22)]
    public void The_least_telling_count_of_events_is_the_exact_one(long n, double chance, long events) =>
        Assert.Equal(events, Reference.LeastEventsAbove(n, chance));

    [Fact]
    public void For_values_of_0_and_1_the_bound_and_the_count_agree_at_every_extreme()
    {
        var cases =
            from n in new long[] { 1, 7, 1000, 1_000_000_000 }
            from share in new[] { 1e-6, 0.3, 0.999, 1 }
            from level in new[] { 0.4, 1e-12 }
            select (n, Events: (long)Math.Ceiling(n * share), Bound: new BettingBound(level));
        foreach (var (n, events, bound) in cases)
        {
            var mean = (double)events / n;
            var lower = bound.Lower(n, mean, mean * (1 - mean));
            var step = 1e-3 * Math.Min(lower, mean - lower);

            Assert.InRange(lower, double.Epsilon, mean);
            Assert.InRange(bound.LeastEventsAbove(n, lower - step), 1, events);
            Assert.InRange(bound.LeastEventsAbove(n, lower + step), events + 1, n + 1);
        }
    }

    [Fact]
    public void The_betting_bound_lies_below_the_mean_and_rises_with_the_count() =>
        Gen.Select(Gen.Double[0, 14], Gen.Double[-20, 8], Gen.Double[0, 1], Gen.Double[-12, -0.5])
            .Check(
                drawn =>
                {
                    var n = Math.Ceiling(Math.Pow(10, drawn.Item1));
                    var mean = Math.Pow(10, drawn.Item2);

                    // Values that are never negative have a variance of at most (n − 1) times the squared mean.
                    var variance = (Math.Pow(n, drawn.Item3) - 1) * mean * mean;
                    var bound = new BettingBound(Math.Pow(10, drawn.Item4));

                    Assert.InRange(bound.Lower(n, mean, variance), 0, bound.Lower(2 * n, mean, variance));
                    Assert.InRange(bound.Lower(2 * n, mean, variance), 0, mean);
                },
                cases: 3000
            );

    [Fact]
    public void The_normal_bound_holds_at_all_counts_at_once() =>
        AssertHoldsAtAllCounts(
            new NormalBound(new(0.1, (1, 0.5), (100, 0.5)), reach: null),
            4000,
            1500,
            Synthetic.Normal
        );

    /// <summary>Values are 1 with a chance of 0.05, and otherwise spread a little around −1/19.</summary>
    [Fact]
    public void The_range_bound_holds_at_all_counts_at_once() =>
        AssertHoldsAtAllCounts(new RangeBound(0.1, highest: 1), 600, 300, random =>
            random.NextDouble() < 0.05 ? 1 : -2 * random.NextDouble() / 19
        );

    /// <summary>
    /// The true mean is 0. The bound may ever be below it on a tenth of the paths, and is not idly wide.
    /// </summary>
    private static void AssertHoldsAtAllCounts(IMeanBound bound, int paths, int length, Func<Random, double> draw)
    {
        var wrong = Enumerable.Range(0, paths).Count(IsEverWrong);

        new Trials(paths, wrong, 0).AssertErrorAtMost(0.1);
        Assert.InRange(wrong, paths / 100, paths);

        bool IsEverWrong(int path)
        {
            var random = new RandomStream(new StreamFamily(1, path, "a", false).Open(0));
            var summary = default(Summary);
            while (summary.N < length)
            {
                summary = summary.Add(draw(random));
                if (bound.Upper(summary, 0) < 0)
                {
                    return true;
                }
            }

            return false;
        }
    }
}
