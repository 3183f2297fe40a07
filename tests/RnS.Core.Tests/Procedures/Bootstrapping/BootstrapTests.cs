using RnS.Engine;
using RnS.Models.Distributions;
using static RnS.Core.Tests.Procedures.Normal.Slippage;

namespace RnS.Core.Tests.Procedures.Bootstrapping;

public sealed class BootstrapTests
{
    private static readonly SelectionOptions Plain = Options.Using("bootstrap");

    /// <summary>
    /// Two exponential systems, δ apart in the measure. Two is the hardest number, for the procedure then covers one
    /// difference on both sides, and only one side misleads: its limiting error rate is α/2.
    /// </summary>
    [Theory]
    [InlineData("mean", Goal.Maximize, false)]
    [InlineData("mean", Goal.Minimize, true)]
    [InlineData("probability", Goal.Maximize, false)]
    [InlineData("variance", Goal.Minimize, false)]
    [InlineData("variance", Goal.Maximize, true)]
    [InlineData("quantile", Goal.Minimize, false)]
    [InlineData("quantile", Goal.Maximize, true)]
    public void The_guarantee_holds_for_each_measure(string name, Goal goal, bool common)
    {
        var (measure, scale, delta) = name switch
        {
            "mean" => (Measure.Mean, 1.12, 0.12),
            "probability" => (Measure.ProbabilityAbove(1), 1.2, Math.Exp(-1 / 1.2) - Math.Exp(-1)),
            "variance" => (Measure.Variance, 1.15, (1.15 * 1.15) - 1),
            _ => (Measure.Quantile(0.8), 1.15, 0.15 * Math.Log(5)),
        };
        var systems = new[] { 1, scale }.Select(
            (mean, i) => new SimulatedSystem($"s{i}", ("family", "exponential"), ("mean", mean))
        );
        var study = new Study(
            Plain with
            {
                Goal = goal,
                Measure = measure,
                Delta = delta,
                CommonRandomNumbers = common,
            },
            systems,
            new DistributionModel(0.5)
        );
        Trials.Run(study, 500, i => i == (goal == Goal.Maximize ? 1 : 0)).AssertErrorAtMost(0.1);
    }

    [Fact]
    public void The_guarantee_holds_for_a_top_with_unequal_variances() =>
        Run(Plain with { Top = 2 }, 4, 400, bestSd: 3).AssertErrorAtMost(0.1);

    /// <summary>
    /// The two systems' order by their 0.9 quantiles is the reverse of that by their 0.1 quantiles and by their means.
    /// </summary>
    [Theory]
    [InlineData(Goal.Maximize, "s0000000", 8)]
    [InlineData(Goal.Minimize, "s0000001", 1.9)]
    public void A_quantile_is_that_of_the_raw_output_whatever_the_goal(Goal goal, string pick, double quantile)
    {
        var options = Plain with { Goal = goal, Measure = Measure.Quantile(0.9), Delta = 0.2 };
        var result = Result(
            Synthetic.Study(options, 2, (i, random) =>
                i == 0 ? (20 * random.NextDouble()) - 10 : 1 + random.NextDouble()
            )
        );
        Assert.Equal(pick, result.Selected[0].Name);
        Assert.Equal(quantile, result.Selected[0].Estimate!.Value, 0.4);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_minimised_variance_is_reported_as_it_is()
    {
        var pick = Result(
            Study(Plain with { Goal = Goal.Minimize, Measure = Measure.Variance }, 2, bestSd: 2)
        ).Selected[0];
        Assert.Equal("s0000000", pick.Name);
        Assert.Equal(pick.Sd!.Value * pick.Sd.Value, pick.Estimate!.Value, 1e-12);
    }

    [Fact]
    public void A_fixed_step_reaches_the_size_that_jumping_does_in_more_rounds()
    {
        // The range of ten normals has a 0.95 quantile of 4.474, so both should stop near (4.474/0.15)² = 890.
        var question = Options with { Delta = 0.15, Confidence = 0.95 };
        var stepped = Result(Study(question.Using("bootstrap", ("step", 50)), 10));
        var jumped = Result(Study(question.Using("bootstrap"), 10));
        Assert.Equal(100 + (50 * (stepped.Rounds - 1)), stepped.Selected[0].N);
        Assert.All([stepped, jumped], result => Assert.InRange(result.Selected[0].N, 700, 1150));
        Assert.InRange(jumped.Rounds, 2, stepped.Rounds - 1);
    }

    [Fact]
    public void Jumps_stay_long_when_guessing_would_meet_the_confidence() =>
        Assert.InRange(Result(Study(Plain with { Confidence = 0.5, Delta = 0.01 }, 2)).Rounds, 2, 20);

    [Fact]
    public void Only_deviations_reach_the_coordinator_and_more_of_them_at_a_high_confidence()
    {
        var state = PlainLoop.Run(Study(Plain with { Confidence = 0.999 }, 2)).State;
        Assert.Equal((0, 2 + 10_000), (state.Values(0).Length, state.SampleStatistics(0).Length));
    }

    [Fact]
    public void An_extreme_quantile_lengthens_the_first_stage() =>
        Assert.Equal(
            10_000,
            Result(Study(Plain with { Measure = Measure.Quantile(0.999), Delta = 100 }, 2)).Selected[0].N
        );

    [Fact]
    public void Outputs_that_resampling_cannot_judge_are_said_to_be_so()
    {
        var counts = Synthetic.Study(Plain with { Measure = Measure.Quantile(0.5) }, 2, (_, random) => random.Next(5));

        Assert.Contains("repeat at the quantile", Result(counts).Guarantee.Withdrawn);
        Assert.Contains(
            "same outputs",
            Assert.Single(
                Result(
                    Synthetic.Study(Plain with { CommonRandomNumbers = true }, 2, (_, random) => random.NextDouble())
                ).Warnings
            )
        );
    }

    [Fact]
    public void What_it_cannot_honour_is_refused()
    {
        Assert.Contains(
            "Take at least 1,000",
            Refusal(Options.Using("bootstrap", ("resamples", 200)) with { Confidence = 0.999 }, 2)
        );
        Assert.Contains("holds at most", Refusal(Plain with { Confidence = 0.999999 }, 10));
        Assert.Contains("too extreme", Refusal(Plain with { Measure = Measure.Quantile(1e-9) }, 2));
    }
}
