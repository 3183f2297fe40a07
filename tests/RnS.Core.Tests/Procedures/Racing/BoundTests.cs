using RnS.Procedures.Racing;
using RnS.Statistics;
using RnS.Streams;

namespace RnS.Core.Tests.Procedures.Racing;

public sealed class BoundTests
{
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
    [InlineData(10, 0, 0, 0.390736)]
    [InlineData(100, 30, 0.163388, 0.466213)]
    [InlineData(10, 10, 0.609264, 1)]
    [InlineData(0, 0, 0, 1)]
    public void Bounded_outputs_get_the_roots_of_the_beta_mixture(double n, double sum, double lower, double upper)
    {
        Assert.Equal(lower, BetaBound.Lower(n, sum, 0.04), 1e-6);
        Assert.Equal(upper, BetaBound.Upper(n, sum, 0.04), 1e-6);
    }

    [Fact]
    public void The_beta_bound_solves_its_equation_at_every_extreme()
    {
        foreach (
            var (n, share, level) in from n in new[] { 1, 7, 1e3, 1e9 }
            from share in new[] { 0, 1e-6, 0.3, 0.999 }
            from level in new[] { 0.4, 1e-12 }
            select (n, share, level)
        )
        {
            var (sum, upper) = (n * share, BetaBound.Upper(n, n * share, level));
            double Excess(double m) =>
                MathNet.Numerics.SpecialFunctions.BetaLn(sum + 0.5, n - sum + 0.5)
                - Math.Log(Math.PI / level)
                - (sum * Math.Log(m))
                - ((n - sum) * Math.Log(1 - m));
            var step = 1e-4 * (upper - share);
            Assert.True(
                upper > share && Excess(upper - step) < 0 && (upper + step >= 1 || Excess(upper + step) > 0),
                $"n {n}, sum {sum}, level {level}: {upper}"
            );
        }
    }

    /// <summary>With no guard to help it, the bound may be wrong at some count on at most its level's share of paths.</summary>
    [Fact]
    public void The_normal_bound_holds_at_all_counts_at_once()
    {
        const double Level = 0.1;
        const int Paths = 4000;
        var radius = new StudentRadius(Level, (1, 0.5), (100, 0.5));
        var wrong = Enumerable
            .Range(0, Paths)
            .Count(path =>
            {
                var (random, summary) = (
                    new RandomStream(new StreamFamily(1, path, "a", false).Open(0)),
                    default(Summary)
                );
                return Enumerable
                    .Range(0, 1500)
                    .Any(_ =>
                        (summary = summary.Add(Synthetic.Normal(random))).Mean + (summary.Sd * radius.At(summary.N)) < 0
                    );
            });

        new Trials(Paths, wrong, 0).AssertErrorAtMost(Level);
        Assert.InRange(wrong, Paths * Level / 4, Paths);
    }
}
