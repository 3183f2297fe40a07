using RnS.Engine;
using RnS.Results;
using RnS.Statistics;

namespace RnS.Core.Tests.Procedures.Regimes;

public sealed class StoppingRuleTests
{
    /// <summary>Each system takes 135 replications or more, so the limit is a fair guide.</summary>
    [Theory]
    [InlineData("parallel-stopping", 2, false, 4000)]
    [InlineData("parallel-stopping", 2, true, 2000)]
    [InlineData("parallel-stopping", 100, false, 600)]
    [InlineData("joint-stopping", 2, true, 2000)]
    public void The_clt_regime_is_near_its_nominal_error_under_slippage(
        string procedure,
        int systems,
        bool unequal,
        int trials
    ) => Slippage(procedure, "", systems, unequal, trials).AssertErrorNear(0.05);

    [Theory]
    [InlineData("parallel-stopping", "", 10)]
    [InlineData("parallel-stopping", "regime=moderate", 2)]
    [InlineData("parallel-stopping", "regime=moderate", 10)]
    [InlineData("joint-stopping", "", 10)]
    [InlineData("joint-stopping", "regime=moderate", 2)]
    public void The_error_is_at_most_alpha_with_unequal_variances(string procedure, string settings, int systems) =>
        Slippage(procedure, settings, systems, unequal: true, trials: systems == 2 ? 1000 : 600)
            .AssertErrorAtMost(0.05);

    /// <summary>The thresholds are 2z² and 4 ln 20, with z = 1.644854.</summary>
    [Theory]
    [InlineData("", 5.411087, 30)]
    [InlineData("regime=moderate first_stage=200", 11.982929, 200)]
    [InlineData("first_stage=inverse-delta", 5.411087, 10)]
    public void Each_system_stops_alone_at_the_first_count_that_meets_the_rule(
        string settings,
        double threshold,
        int floor
    )
    {
        List<double>[] drawn =
        [
            [],
            [],
        ];
        var study = Synthetic.Study(Known.Options("parallel-stopping", settings) with { Delta = 0.1 }, 2, (i, random) =>
        {
            drawn[i].Add(Synthetic.Normal(random) * (i == 0 ? 1 : 0.01));
            return drawn[i][^1];
        });

        var state = PlainLoop.Run(study).State;

        var first = Enumerable
            .Range(floor, drawn[0].Count - floor + 1)
            .First(n => threshold * MathNet.Numerics.Statistics.Statistics.Variance(drawn[0].Take(n)) / n < 0.01);
        Assert.Equal((1, first, floor), (state.Rounds, state[0].N, state[1].N));
        Assert.Equal(state.Replications, drawn.Sum(values => values.Count));
    }

    /// <summary>The counts are z²(4 + 1)/δ², with z² = 3.82011 for Φ(z)² = 0.95, and 2 ln 40.</summary>
    [Theory]
    [InlineData("", 7640)]
    [InlineData("regime=moderate", 14_756)]
    public void Joint_stopping_reaches_the_count_of_the_two_noisiest_in_a_few_rounds(string settings, double count)
    {
        var study = Known.Study(
            Known.Options("joint-stopping", settings) with
            {
                Delta = 0.05,
            },
            Known.Normal(0, 1),
            Known.Normal(0, 0.5),
            Known.Normal(0, 2)
        );

        var state = PlainLoop.Run(study).State;

        Assert.Equal(3 * state[0].N, state.Replications);
        Assert.InRange(state[0].N, 0.95 * count, 1.07 * count);
        Assert.InRange(state.Rounds, 2, 15);
    }

    /// <summary>With a range of width 1, the floor is ln(k/α)/δ.</summary>
    [Theory]
    [InlineData("parallel-stopping", false, Summary.ConstantAfter)]
    [InlineData("parallel-stopping", true, 3689)]
    [InlineData("joint-stopping", false, Summary.ConstantAfter)]
    [InlineData("joint-stopping", true, 3689)]
    public void Zero_variance_is_believed_only_after_many_replications(string procedure, bool hasRange, long count)
    {
        var study = Known.Study(
            Known.Options(procedure) with
            {
                Delta = 0.001,
                Range = hasRange ? (0, 1) : null,
            },
            Known.Of("constant", 0),
            Known.Of("constant", 1)
        );

        var result = PlainLoop.Run(study).Result();

        Assert.Equal((2 * count, hasRange ? 0 : 1), (result.Replications, result.Warnings.Count));
    }

    [Fact]
    public void Stopping_early_on_skewed_outputs_draws_a_warning()
    {
        var study = Known.Study(
            Known.Options("parallel-stopping") with
            {
                Delta = 0.2,
            },
            Known.Of("bernoulli", 0.03),
            Known.Of("bernoulli", 0.02)
        );

        Assert.Contains(PlainLoop.Run(study).Result().Warnings, warning =>
            warning.Contains("skewed", StringComparison.Ordinal)
        );
    }

    private static Trials Slippage(string procedure, string settings, int systems, bool unequal, int trials) =>
        Trials.Run(
            Known.Study(
                Known.Options(procedure, settings) with
                {
                    Delta = 0.2,
                },
                Enumerable
                    .Range(0, systems)
                    .Select(i => Known.Normal(i == systems - 1 ? 0.2 : 0, unequal && i % 2 == 1 ? 2 : 1))
            ),
            trials,
            i => i == systems - 1
        );
}
