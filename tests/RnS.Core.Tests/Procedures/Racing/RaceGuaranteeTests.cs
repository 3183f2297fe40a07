using RnS.Engine;
using RnS.Models.Distributions;
using RnS.Models.FlowLine;
using RnS.Results;

namespace RnS.Core.Tests.Procedures.Racing;

/// <summary>Slippage: the last system leads by just over delta, so it alone is a good pick, and it never wins a tie by name.</summary>
public sealed class RaceGuaranteeTests
{
    private const double Alpha = 0.05,
        Lead = 0.1001;
    private static readonly SelectionOptions Race = Known.Options("race") with { Delta = 0.1 };

    [Theory]
    [InlineData("normal", 1)]
    [InlineData("exponential", 1)]
    [InlineData("lognormal", 1)]
    [InlineData("lognormal", -1)]
    public void It_holds_for_a_hundred_systems(string noise, int skew)
    {
        var study = Synthetic.Study(Race, 100, (i, random) => (i == 99 ? Lead : 0) + (skew * Noise(noise, random)));
        Trials.Run(study, 300, i => i == 99).AssertErrorAtMost(Alpha);
    }

    [Theory]
    [InlineData(2, "paired", 3000)]
    [InlineData(10, "paired", 400)]
    [InlineData(10, "unpaired", 400)]
    public void It_holds_with_unequal_variances(int k, string form, int trials)
    {
        var study = Synthetic.Study(Race.Using("race", ("form", form)), k, (i, random) =>
            (i == k - 1 ? Lead : 0) + ((0.2 + ((i + 1.0) / k)) * Synthetic.Normal(random))
        );
        Trials.Run(study, trials, i => i == k - 1).AssertErrorAtMost(Alpha);
    }

    [Theory]
    [InlineData(2, 100)]
    [InlineData(12, 80)]
    public void It_holds_for_rare_events(int k, int trials)
    {
        var study = Synthetic.Study(Race with { Delta = 0.002 }, k, (i, random) =>
            random.NextDouble() < (i == k - 1 ? 0.003501 : 0.0015) ? 1 : 0
        );
        Trials.Run(study, trials, i => i == k - 1).AssertErrorAtMost(Alpha);
    }

    [Fact]
    public void It_holds_when_most_systems_have_not_yet_shown_a_rare_large_value()
    {
        var study = Synthetic.Study(Race, 30, (i, random) =>
            random.NextDouble() < (i == 29 ? 0.004001 : 0.002) ? 50 : 0
        );
        Trials.Run(study, 60, i => i == 29).AssertErrorAtMost(Alpha);
    }

    [Fact]
    public void It_holds_when_the_best_alone_is_skewed()
    {
        var study = Synthetic.Study(Race, 30, (i, random) =>
            i == 29 ? Lead + Noise("exponential", random) : 0.3 * Synthetic.Normal(random)
        );
        Trials.Run(study, 600, i => i == 29).AssertErrorAtMost(Alpha);
    }

    [Fact]
    public void It_holds_for_the_top_three()
    {
        var study = Synthetic.Study(Race with { Top = 3 }, 12, (i, random) =>
            (i >= 9 ? Lead : 0) + (0.5 * Synthetic.Normal(random))
        );
        Trials.Run(study, 400, i => i >= 9).AssertErrorAtMost(Alpha);
    }

    [Fact]
    public void It_holds_for_any_distribution_within_a_range()
    {
        var study = Synthetic.Study(Race with { Range = (0, 1.2) }, 10, (i, random) =>
            (i == 9 ? Lead : 0) + Math.Pow(random.NextDouble(), 8)
        );
        Trials.Run(study, 200, i => i == 9).AssertErrorAtMost(Alpha);
    }

    [Fact]
    public void Common_random_numbers_cut_the_cost_and_keep_the_guarantee()
    {
        Trials Run(bool common) =>
            Trials
                .Run(
                    new Study(
                        Race with
                        {
                            CommonRandomNumbers = common,
                        },
                        Known.Systems(Enumerable.Range(0, 10).Select(i => Known.Normal(i == 9 ? Lead : 0))),
                        new DistributionModel(correlation: 0.9)
                    ),
                    200,
                    i => i == 9
                )
                .AssertErrorAtMost(Alpha);
        Assert.True(Run(common: true).MeanReplications < Run(common: false).MeanReplications / 4);
    }

    [Theory]
    [InlineData("paired")]
    [InlineData("unpaired")]
    public void The_gap_of_a_stopped_run_covers_the_truth(string form)
    {
        const int Count = 1000;
        var study = Synthetic.Study(
            Race.Using("race", ("form", form)) with
            {
                Delta = 0.01,
                Budget = 600,
            },
            5,
            (i, random) => (0.1 * i) + Synthetic.Normal(random)
        );
        var results = Enumerable.Range(0, Count).Select(trial => PlainLoop.Run(study, trial).Result()).ToList();

        Assert.InRange(
            results.Count(result => result is { Guarantee.Met: false, Replications: 600 }),
            Count / 2,
            Count
        );
        new Trials(
            Count,
            results.Count(result =>
                0.1 * (4 - (long)result.Selected[0].Parameters["i"]) > result.Guarantee.CertifiedGap!.Value
            ),
            0
        ).AssertErrorAtMost(Alpha);
    }

    [Fact]
    public void The_flow_line_takes_at_most_sixty_thousand_replications_and_picks_within_delta()
    {
        var model = new FlowLineModel();
        var results = Enumerable
            .Range(1, 10)
            .AsParallel()
            .Select(seed => PlainLoop.Run(new(Race with { Seed = seed }, model.OwnSystems(), model)).Result())
            .ToList();

        Assert.InRange(results.Average(result => result.Replications), 1, 60_000);
        Assert.All(results, result =>
        {
            int Of(string name) => (int)(long)result.Selected[0].Parameters[name];
            Assert.InRange(
                FlowLineTruth.Throughput(Of("r1"), Of("r2"), Of("r3"), Of("b2"), Of("b3")),
                5.776122 - 0.1,
                5.776123
            );
        });
    }

    /// <summary>Mean 0 and variance 1.</summary>
    private static double Noise(string family, Random random) =>
        family switch
        {
            "exponential" => -Math.Log(1 - random.NextDouble()) - 1,
            "lognormal" => (Math.Exp(Synthetic.Normal(random)) - Math.Exp(0.5)) / Math.Sqrt((Math.E - 1) * Math.E),
            _ => Synthetic.Normal(random),
        };
}
