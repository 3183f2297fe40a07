using RnS.Engine;
using RnS.Procedures;
using RnS.Results;
using RnS.Statistics;
using RnS.Streams;
using RnS.Testing.Battery;

namespace RnS.Core.Tests.Procedures;

public sealed class AssumptionCheckTests
{
    private const double Alpha = 0.05;

    public static TheoryData<string, string> Assuming =>
        new()
        {
            { "rinott", "" },
            { "dudewicz-dalal", "" },
            { "bechhofer", "sd=1" },
            { "nsgs", "" },
            { "gsp", "" },
            { "kn", "" },
            { "kt", "" },
            { "parallel-stopping", "" },
            { "joint-stopping", "" },
            { "bootstrap", "" },
            { "race", "assume=normal" },
        };

    [Theory]
    [MemberData(nameof(Assuming))]
    public void A_hundred_zeros_earn_no_guarantee(string procedure, string settings)
    {
        var options = Known.Options(procedure, settings) with { Delta = 0.3 };

        var result = PlainLoop
            .Run(Synthetic.Study(options, 2, (i, random) => i * (5 + Synthetic.Normal(random))))
            .Result();

        Assert.Equal((SelectionStatus.Selected, "s0000001"), (result.Status, result.Selected[0].Name));
        Assert.Equal((false, null), (result.Guarantee.Met, result.Guarantee.CertifiedGap));
        Assert.Contains("'s0000000' gave the same value in all", result.Guarantee.Withdrawn, StringComparison.Ordinal);
        Assert.StartsWith("There is NO guarantee", Verdict.Promise(result), StringComparison.Ordinal);
    }

    /// <summary>Most of these picks are wrong, but with so many systems some penalty all but surely shows.</summary>
    [Theory]
    [InlineData("rinott", "")]
    [InlineData("kn", "")]
    [InlineData("parallel-stopping", "")]
    [InlineData("race", "assume=normal")]
    public void A_shared_penalty_is_seldom_certified_wrongly(string procedure, string settings)
    {
        var noise = Noise.Normal - (20 * Noise.Event(0.02));

        AssertSeldomCertifiedWrongly(new("", 20, 0.4, noise) { Options = Known.Options(procedure, settings) });
    }

    [Theory]
    [InlineData("variance, rival lognormal 1, minimize")]
    [InlineData("0.95 quantile, rival lognormal 1.5, minimize")]
    public void Bootstrap_seldom_certifies_a_wrong_variance_or_quantile_of_skewed_outputs(string name)
    {
        var skewed = BatteryCases.All.Single(each => each.Name == name);

        AssertSeldomCertifiedWrongly(skewed with { Options = skewed.Options.Using("bootstrap", ("resamples", 50)) });
    }

    /// <summary>The claim is 1 in 1,000, and a rate of 1 in 200 is caught.</summary>
    [Theory]
    [InlineData(2, 10)]
    [InlineData(2, 300)]
    [InlineData(10, 20)]
    [InlineData(60, 8)]
    public void Normal_outputs_seldom_lose_their_guarantee(int systems, int replications)
    {
        var problem = Synthetic.Study(Known.Options("rinott") with { Delta = 1 }, systems, (_, _) => 0).Problem;
        var count = Trials.Needed(0.001, catches: 0.005);

        var alarms = Enumerable.Range(0, count).Count(IsWithdrawn);

        new Trials(count, alarms, 0).AssertErrorAtMost(0.001, catches: 0.005);

        bool IsWithdrawn(int trial)
        {
            var random = new RandomStream(new StreamFamily(1, trial, "a", false).Open(0));
            var state = new SelectionState(systems);
            for (var i = 0; i < systems; i++)
            {
                state.Record(
                    i,
                    Summary.Of([.. Enumerable.Range(0, replications).Select(_ => Synthetic.Normal(random))])
                );
            }

            return new AssumptionCheck(problem, state, i => $"{i}").Objection(OutputAssumption.Normal) is not null;
        }
    }

    /// <summary>
    /// A mean of thousands of exponential values is close to normal, though each value is far from it.
    /// </summary>
    [Theory]
    [InlineData("rinott", false)]
    [InlineData("joint-stopping", true)]
    [InlineData("bootstrap", true)]
    public void Skew_voids_a_guarantee_on_estimates_only_while_it_shows_in_them(string procedure, bool isMet)
    {
        var skewed = new BatteryCase("", 3, 0.1, Noise.Exponential) { Options = Known.Options(procedure) };

        Assert.Equal(isMet, PlainLoop.Run(skewed.Study()).Result().Guarantee.Met);
    }

    /// <summary>The scores are from D'Agostino's formulas in their usual form, in arbitrary precision.</summary>
    [Theory]
    [InlineData(8, 1.5, 2.44839123)]
    [InlineData(20, -1, -2.06709365)]
    [InlineData(1000, 0.2, 2.57622685)]
    [InlineData(1000000000, 0.0001, 1.29099446)]
    public void The_skewness_score_is_DAgostinos(long n, double skewness, double score) =>
        Assert.Equal(score, Normality.SkewnessScore(new(n, 0, n, n * skewness, Traits.Other)), 1e-6);

    /// <summary>Grubbs's two-sided 5% point for ten values is 2.290 standard deviations.</summary>
    [Fact]
    public void The_chance_of_an_outlier_is_Grubbss()
    {
        var summary = new Summary(10, 0, 9, 0, Traits.Other) { High = new(1), Low = new(2.290) };

        Assert.Equal(0.05, Normality.OutlierChance(summary), 5e-4);
    }

    private static void AssertSeldomCertifiedWrongly(BatteryCase hard)
    {
        var study = hard.Study();
        var count = Trials.Needed(Alpha);
        var wrong = Enumerable
            .Range(0, count)
            .AsParallel()
            .Select(trial => PlainLoop.Run(study, trial).Result())
            .Count(result => result.Guarantee.Met && !hard.IsGood((int)(long)result.Selected[0].Parameters["i"]));

        new Trials(count, wrong, 0).AssertErrorAtMost(Alpha);
    }
}
