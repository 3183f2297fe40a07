using CsCheck;
using RnS.Engine;
using RnS.Procedures;
using RnS.Procedures.Catalog;
using RnS.Procedures.FixedBudget;
using RnS.Results;
using RnS.Statistics;

namespace RnS.Core.Tests.Procedures.FixedBudget;

public sealed class AllocationTests
{
    private const double Leader = double.PositiveInfinity;

    private static readonly Gen<Summary[]> Summaries = Gen.Select(
            Gen.Int[5, 40],
            Gen.Int[1, 1_000_000],
            Gen.Int[1000, 4_000_000],
            (n, mean, variance) => Seen(n, mean / 1e6, variance / 1e6)
        )
        .Array[2, 60]
        .Where(systems => systems.DistinctBy(summary => summary.Mean).Count() == systems.Length);

    [Theory]
    [InlineData("parallel")]
    [InlineData("sequential")]
    public void A_round_of_awd_is_the_published_rule_applied_batch_after_batch(string rounds) =>
        Summaries.Check(
            systems =>
            {
                var n = Array.ConvertAll(systems, summary => (double)summary.N);
                var b = Array.IndexOf(systems, systems.MaxBy(summary => summary.Mean));
                var rivals = Enumerable.Range(0, systems.Length).Where(j => j != b).ToList();
                var batches = rounds == "sequential" ? 1 : Math.Max(1, (int)(0.05 * n.Sum() / 3));
                double Welch(int j) =>
                    Math.Pow(systems[b].Mean - systems[j].Mean, 2)
                    / ((systems[b].Variance / n[b]) + (systems[j].Variance / n[j]));
                for (var batch = 0; batch < batches; batch++)
                {
                    var leaderIsBehind =
                        n[b] / systems[b].Sd < Math.Sqrt(rivals.Sum(j => n[j] * n[j] / systems[j].Variance));
                    var chosen = leaderIsBehind ? b : rivals.MinBy(Welch);
                    n[chosen] += 3;
                }

                Assert.Equal(n, Planned("awd", $"batch=3 rounds={rounds}", systems).Select(count => (double)count));
            },
            cases: 300
        );

    /// <summary>
    /// Every rival has the same statistic, the worst case for the queue. At k for each batch, this would take hours.
    /// </summary>
    [Fact]
    public void A_round_of_awd_over_a_million_equal_rivals_is_spread_over_them()
    {
        var systems = Enumerable.Repeat(Seen(20, 0, 1), 1_000_000).ToArray();
        systems[0] = Seen(20_000, 1, 1);

        var counts = Planned("awd", "", systems);

        Assert.Equal(21_020_970, counts.Sum());
        Assert.Equal(30, counts.Skip(1).Max());
        Assert.Equal(1, counts[0] / Math.Sqrt(counts.Skip(1).Sum(n => (double)n * n)), 0.002);
    }

    /// <summary>Means and spreads are zero or of any size that the sampler lets through, and often equal.</summary>
    [Theory]
    [InlineData("awd", "")]
    [InlineData("wd", "")]
    [InlineData("wd", "rate=exponential")]
    [InlineData("ocba", "")]
    [InlineData("kg", "")]
    public void A_round_is_given_out_in_full_whatever_the_summaries(string procedure, string settings)
    {
        var size = Gen.OneOf(0, 1e-160, 1e-30, 1e-9, 1, 1 + 1e-15, 3, 1e9, 1e89);
        Gen.Select(Gen.OneOf(3L, 100, 10_000_000), size, size, (n, mean, sd) => Seen(n, mean, sd * sd))
            .Array[2, 6]
            .Check(
                systems =>
                {
                    var before = systems.Sum(summary => summary.N);
                    Assert.Equal(before + Math.Max(10, before / 200 * 10), Planned(procedure, settings, systems).Sum());
                },
                cases: 500
            );
    }

    [Fact]
    public void The_shares_of_wd_give_every_rival_one_rate_and_balance_the_leader() =>
        Summaries.Check(
            systems =>
            {
                double[] gaps = [Leader, .. systems.Skip(1).Select(summary => summary.Mean * summary.Mean)];
                var variances = Array.ConvertAll(systems, summary => summary.Variance);
                var rivals = Enumerable.Range(1, systems.Length - 1).ToList();

                var x = WelchDivergence.Shares(0, gaps, variances);

                var rates = rivals.ConvertAll(j => gaps[j] / ((variances[0] / x[0]) + (variances[j] / x[j])));
                Assert.Equal(1, rates.Min() / rates.Max(), 1e-7);
                Assert.Equal(1, rivals.Sum(j => x[j] * x[j] / variances[j]) * variances[0] / (x[0] * x[0]), 1e-7);
            },
            cases: 200
        );

    /// <summary>
    /// The rate is equation (36), as published. The leader comes first, and has the least mean when minimising.
    /// </summary>
    [Theory]
    [InlineData(new[] { 1, 0.9, 0.8, 0.5 })]
    [InlineData(new[] { 1, 0.999, 0.01, 0.99 })]
    [InlineData(new[] { 1, 1.2, 3, 500 })]
    public void No_small_move_improves_the_exponential_shares(double[] means)
    {
        double Rate(double[] x) =>
            Enumerable
                .Range(1, 3)
                .Min(j =>
                {
                    var meeting = (x[0] + x[j]) / ((x[0] / means[0]) + (x[j] / means[j]));
                    return -(x[0] * Math.Log(meeting / means[0])) - (x[j] * Math.Log(meeting / means[j]));
                }) / x.Sum();

        var shares = ExponentialRate.Shares(0, means);

        for (var moved = 1; moved < 15; moved++)
        {
            Assert.InRange(
                Rate([.. shares.Select((x, i) => (moved >> i & 1) == 1 ? 1.01 * x : x)]),
                0,
                Rate(shares) * (1 + 1e-8)
            );
        }
    }

    [Fact]
    public void Exponential_shares_exist_for_any_positive_means() =>
        Gen.Int[-40, 40]
            .Select(Gen.Double[1, 2], (power, x) => Math.ScaleB(x, power))
            .Array[2, 6]
            .Check(
                means =>
                {
                    foreach (var best in new[] { means.Max(), means.Min() })
                    {
                        Assert.All(ExponentialRate.Shares(Array.IndexOf(means, best), means), share =>
                            Assert.InRange(share, 1e-300, 1e3)
                        );
                    }
                },
                cases: 500
            );

    [Fact]
    public void The_exponential_rate_warns_of_a_mean_that_is_not_positive()
    {
        var study = Known.Study(
            Known.Options("wd", "rate=exponential") with
            {
                Budget = 500,
            },
            Known.Normal(-3),
            Known.Normal(2)
        );

        var result = PlainLoop.Run(study).Result();

        Assert.Equal(study.Systems[1].Name, result.Selected[0].Name);
        Assert.Contains("not exponential", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void The_shares_of_ocba_follow_noise_over_gap() =>
        Assert.Equal([3 * Math.Sqrt(4.0625), 4, 0.25], Ocba.Shares(0, [Leader, 1, 4], [9, 4, 1]));

    [Theory]
    [InlineData("ocba")]
    [InlineData("wd")]
    public void A_round_goes_to_the_systems_furthest_below_their_shares(string procedure) =>
        Assert.Equal(
            [1000, 250, 1000],
            Planned(procedure, "batch=1", [Seen(1000, 1, 1), Seen(143, 0.9, 1), Seen(1000, 0, 1)])
        );

    /// <summary>
    /// The values are from numerical integration of (t − s) against Student's density, to 30 digits.
    /// </summary>
    [Theory]
    [InlineData(0, 2, -0.34657359027997, 1e-9)]
    [InlineData(1, 4, -1.7671426063363, 1e-9)]
    [InlineData(3, 9, -5.3289500603347, 1e-9)]
    [InlineData(10, 30, -25.321411066774, 1e-8)]
    [InlineData(99, 5, -17.517246146315, 1e-8)]
    [InlineData(50, 1000, -633.24576977922, 1e-6)]
    [InlineData(90, 1e6, -4043.5923651564, 3e-4)]
    [InlineData(101, 5, -17.597220248923, 3e-4)]
    [InlineData(500, 1000, -2767.7857063627, 3e-4)]
    [InlineData(30_000, 1e6, -3401763.9603894, 3e-4)]
    public void The_loss_of_kg_holds_far_into_the_tail(double s, double degrees, double expected, double tolerance) =>
        Assert.Equal(expected, KnowledgeGradient.LogLoss(s, degrees), tolerance);

    [Fact]
    public void Kg_samples_the_system_that_could_change_the_pick_even_when_every_value_underflows()
    {
        Assert.Equal(
            [500, 500, 20],
            Planned("kg", "rounds=sequential", [Seen(500, 1, 1), Seen(500, 0.9, 1), Seen(10, 0.5, 1)])
        );
        Assert.Equal(
            [2000, 1010, 2000],
            Planned("kg", "rounds=sequential", [Seen(2000, 9, 1), Seen(1000, 0, 1), Seen(2000, 0, 1)])
        );
    }

    [Theory]
    [InlineData("awd")]
    [InlineData("wd")]
    [InlineData("ocba")]
    public void Two_tied_constants_do_not_starve_a_better_system(string procedure)
    {
        var study = Known.Study(
            Known.Options(procedure, "first_stage=5") with
            {
                Budget = 20_000,
            },
            Known.Normal(0, 0),
            Known.Normal(0, 0),
            Known.Normal(0.2)
        );

        Trials.RunAndAssertErrorAtMost(study, 0.1, i => i == 2);
    }

    /// <summary>
    /// Most first stages are all zeros, the best's among them. Believing their variance would fail in about two trials
    /// of three.
    /// </summary>
    [Fact]
    public void Awd_keeps_sampling_systems_whose_rare_event_has_not_shown()
    {
        var study = Known.Study(
            Known.Options("awd", "first_stage=5") with
            {
                Budget = 40_000,
            },
            Enumerable.Range(0, 4).Select(i => Known.Of("bernoulli", i == 3 ? 0.004 : 0.001))
        );

        Trials.RunAndAssertErrorAtMost(study, 0.2, i => i == 3);
    }

    private static Summary Seen(long n, double mean, double variance) =>
        new(n, mean, variance * (n - 1), 0, Traits.Other);

    /// <summary>The counts after the round that a procedure orders next.</summary>
    private static long[] Planned(string procedure, string settings, Summary[] systems)
    {
        var state = new SelectionState(systems.Length) { Rounds = 2 };
        foreach (var (i, summary) in systems.Index())
        {
            state.Record(i, summary);
        }

        var counts = Array.ConvertAll(systems, summary => summary.N);
        var problem = new Problem(
            Known.Options(procedure, settings) with
            {
                Budget = 1_000_000_000,
            },
            systems.Length,
            _ => null
        );
        foreach (var order in ProcedureCatalog.Find(procedure)!.Create(problem).Next(state)!.Orders)
        {
            counts[order.System] = order.Target;
        }

        return counts;
    }
}
