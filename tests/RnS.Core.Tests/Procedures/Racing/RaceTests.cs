using RnS.Engine;
using RnS.Procedures.Racing;
using RnS.Results;
using RnS.Statistics;
using RnS.Testing.Battery;

namespace RnS.Core.Tests.Procedures.Racing;

public sealed class RaceTests
{
    private static readonly SelectionOptions Race = Known.Options("race") with { Delta = 0.1 };

    [Theory]
    [InlineData(10, false, 1, true)]
    [InlineData(11, false, 1, false)]
    [InlineData(11, true, 1, true)]
    [InlineData(5, true, 2, false)]
    public void The_form_follows_from_the_question_alone(int k, bool common, int top, bool isPaired)
    {
        var study = Synthetic.Study(Race with { CommonRandomNumbers = common, Top = top }, k, (_, _) => 0);

        Assert.Equal(isPaired, study.Procedure is PairedRace);
    }

    [Fact]
    public void It_is_the_default_for_a_quantile_and_a_variance_unless_the_options_are_bootstraps()
    {
        static string Default(Measure measure, params (string, object)[] options) =>
            Synthetic
                .Study(Race.Using("", options) with { Procedure = null, Measure = measure }, 2, (_, _) => 0)
                .Info.Name;

        Assert.Equal("race", Default(Measure.Quantile(0.9)));
        Assert.Equal("race", Default(Measure.Variance));
        Assert.Equal("bootstrap", Default(Measure.Variance, ("resamples", 300)));
    }

    /// <summary>
    /// The floor is ln(1/α)/rare, rounded up. The systems are so far apart that nothing else is needed.
    /// </summary>
    [Theory]
    [InlineData("form=paired", 0.95, 1, 100)]
    [InlineData("form=unpaired", 0.95, 1, 100)]
    [InlineData("form=unpaired", 0.99, 2, 154)]
    [InlineData("rare=0.001", 0.95, 1, 2996)]
    [InlineData("assume=normal", 0.95, 1, 10)]
    public void Only_the_picks_pay_for_the_floor(string settings, double confidence, int top, long floor)
    {
        var options = Known.Options("race", settings) with { Delta = 0.1, Confidence = confidence, Top = top };

        var result = PlainLoop
            .Run(Synthetic.Study(options, 4, (i, random) => (50 * i) + Synthetic.Normal(random)))
            .Result();

        Assert.All(result.Selected, pick => Assert.Equal(floor, pick.N));
        Assert.All(result.Rivals, rival => Assert.InRange(rival.N, 1, 20));
        Assert.Equal(1 - Math.Pow(1 - confidence, 1.0 / floor), result.Guarantee.Unseen!.Chance, 1e-12);
    }

    [Fact]
    public void A_run_stopped_before_the_floor_says_what_its_gap_leaves_out()
    {
        var study = Synthetic.Study(Race with { Budget = 40 }, 2, (i, random) => (50 * i) + Synthetic.Normal(random));

        var result = PlainLoop.Run(study).Result();

        Assert.Equal((false, 0), (result.Guarantee.Met, result.Guarantee.CertifiedGap));
        Assert.Equal(
            "An event rarer than 1 in 10 may not have shown in the pick's 30 replications, "
                + "and the gap does not allow for one.",
            Verdict.Unseen(result)
        );
    }

    [Fact]
    public void Exact_bounds_leave_nothing_unseen()
    {
        SelectionOptions[] exact =
        [
            Race with
            {
                Range = (0, 2),
            },
            Race with
            {
                Measure = Measure.ProbabilityAbove(0.7),
            },
            Race with
            {
                Measure = Measure.Quantile(0.3),
            },
            Race with
            {
                Measure = Measure.Variance,
                Range = (0, 2),
            },
        ];

        Assert.All(exact, options =>
        {
            var result = PlainLoop
                .Run(Synthetic.Study(options, 2, (i, random) => (1 + i) * random.NextDouble()))
                .Result();
            Assert.Equal((true, null), (result.Guarantee.Met, result.Guarantee.Unseen));
            Assert.StartsWith(
                "only that replications are independent",
                result.Guarantee.Assumes,
                StringComparison.Ordinal
            );
        });
    }

    [Theory]
    [InlineData("assume=normal rare=0.01", false, "looks for no rare events")]
    [InlineData("assume=normal", true, "is for means")]
    [InlineData("form=paired", true, "by their means")]
    public void Options_that_contradict_the_question_are_refused(string settings, bool isVariance, string reason)
    {
        var measure = isVariance ? Measure.Variance : Measure.Mean;
        var options = Known.Options("race", settings) with { Delta = 1, Measure = measure };

        var refusal = Assert.Throws<InvalidInputException>(() => Synthetic.Study(options, 2, (_, _) => 0));

        Assert.Contains(reason, refusal.Message, StringComparison.Ordinal);
    }

    /// <summary>The pair shares 40 replications, in which the second leads. It fails only after those.</summary>
    [Theory]
    [InlineData("paired")]
    [InlineData("unpaired")]
    public void A_closed_comparison_opens_again_when_later_data_discredit_it(string form)
    {
        var wobble = Enumerable.Range(0, 400).Select(j => 0.1 * Math.Sin(j * j)).ToArray();
        double[] rival = [.. wobble[^40..]];
        double[] leader = [.. wobble[..300].Select(value => 0.5 + value)];

        Assert.Equal(0, GapAfter(form, rival, leader));
        Assert.InRange(GapAfter(form, rival, [.. leader, -60]), 0.2, double.MaxValue);
    }

    /// <summary>Nineteen zeros and a small wait look like a precise mean near zero.</summary>
    [Theory]
    [InlineData("paired")]
    [InlineData("unpaired")]
    public void One_small_value_among_zeros_does_not_close_a_system(string form)
    {
        double[] leader = [.. Enumerable.Range(0, 20).Select(j => 5 + (0.01 * (j % 3)))];

        Assert.Equal(double.PositiveInfinity, GapAfter(form, leader, [.. new double[9], 0.01, .. new double[10]]));
    }

    [Theory]
    [InlineData("paired")]
    [InlineData("unpaired")]
    public void A_system_is_constant_after_a_hundred_identical_values_and_the_result_says_so(string form)
    {
        var selection = PlainLoop.Run(Synthetic.Study(Race.Using("race", ("form", form)), 3, (i, _) => 2 + i));

        Assert.All(selection.State.Summaries.ToArray(), summary => Assert.InRange(summary.N, 100, 200));
        Assert.Equal("s0000002", selection.Result().Selected[0].Name);
        Assert.Contains("same value in every replication", Assert.Single(selection.Result().Warnings));
    }

    /// <summary>
    /// The rivals are ten standard deviations behind, so only the leader's hundred values are needed.
    /// </summary>
    [Theory]
    [InlineData(5)]
    [InlineData(12)]
    public void A_constant_leader_is_proved_before_its_rivals_are_refined(int k)
    {
        var study = Synthetic.Study(Race with { Delta = 0.01 }, k, (i, random) =>
            i == 0 ? 10 : Synthetic.Normal(random)
        );

        Assert.InRange(Trials.Run(study, 20, i => i == 0).MeanReplications, 100, 200 + (k * 30));
    }

    [Fact]
    public void A_paired_difference_that_varied_only_by_rounding_brings_a_warning()
    {
        var options = Race with { CommonRandomNumbers = true };

        var result = PlainLoop
            .Run(Synthetic.Study(options, 2, (i, random) => (0.03 * i) + (10 * random.NextDouble())))
            .Result();

        Assert.Contains("by the same amount", Assert.Single(result.Warnings));
    }

    /// <summary>After n zeros, an event of chance ln(20)/n is still not ruled out at 95%.</summary>
    [Theory]
    [InlineData("paired", 0.001)]
    [InlineData("unpaired", 0.001)]
    [InlineData("unpaired", 1e-9)]
    public void Nothing_but_zeros_ends_with_a_gap_that_allows_for_a_rare_event(string form, double delta)
    {
        var options = Race.Using("race", ("form", form)) with { Delta = delta };

        var result = PlainLoop.Run(Synthetic.Study(options, 3, (_, _) => 0)).Result();

        var least = Math.Min(delta / 10, Math.Log(20) / result.Selected[0].N);
        Assert.InRange(result.Guarantee.CertifiedGap!.Value, least, delta);
    }

    /// <summary>Each system's outputs are near 0 or near 5 with equal chances, so its median may be either.</summary>
    [Fact]
    public void A_jump_at_the_quantile_ends_the_run_with_no_guarantee()
    {
        var options = Race with { Measure = Measure.Quantile(0.5) };
        var study = Synthetic.Study(options, 3, (_, random) => (5 * random.Next(2)) + (0.01 * random.NextDouble()));

        var result = PlainLoop.Run(study).Result();

        Assert.Equal((SelectionStatus.Selected, false), (result.Status, result.Guarantee.Met));
        Assert.InRange(result.Guarantee.CertifiedGap!.Value, 4.9, 5.1);
        Assert.Contains("jump by more than delta at the 0.5 quantile", Assert.Single(result.Warnings));
    }

    [Theory]
    [InlineData(Goal.Maximize, 2)]
    [InlineData(Goal.Minimize, 0)]
    public void A_quantile_is_that_of_the_outputs_whichever_the_goal(Goal goal, int best)
    {
        var options = Race with { Goal = goal, Measure = Measure.Quantile(0.9) };

        var result = PlainLoop.Run(Synthetic.Study(options, 3, (i, random) => (1 + i) * random.NextDouble())).Result();

        Assert.Equal(best, (long)result.Selected[0].Parameters["i"]);
        Assert.InRange(result.Selected[0].Estimate!.Value / (1 + best), 0.8, 1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Only_skewed_outputs_bring_a_warning(bool isSkewed)
    {
        var noise = isSkewed ? Noise.Exponential : Noise.Normal;

        var result = PlainLoop.Run(Synthetic.Study(Race, 40, (i, random) => (0.01 * i) + noise.Draw(random))).Result();

        Assert.Equal(isSkewed, result.Warnings.Any(warning => warning.Contains("skewed")));
    }

    [Fact]
    public void Every_round_is_as_wide_as_min_round_asks()
    {
        var options = Race.Using("race", ("min_round", 500));
        var selection = new Selection(
            Synthetic.Study(options, 20, (i, random) => (0.02 * i) + Synthetic.Normal(random))
        );

        Assert.InRange(RoundWidths(selection).Min(), 500, 520);
    }

    /// <summary>A pair's order may be met already, and must not count against the others.</summary>
    [Fact]
    public void Paired_rounds_are_as_wide_as_min_round_asks_when_the_candidate_changes()
    {
        var noise = Noise.Normal - (8 * Noise.Event(0.02));
        var options = Race.Using("race", ("min_round", 100)) with { Delta = 0.5 };
        var study = Synthetic.Study(options, 6, (i, random) => (0.1 * i) + noise.Draw(random));

        Assert.All(Enumerable.Range(0, 60).SelectMany(trial => RoundWidths(new(study, trial))), width =>
            Assert.InRange(width, 100, 3000)
        );
    }

    /// <summary>The second pick is quiet and leads by about 1, and the first is noisy and far ahead.</summary>
    [Fact]
    public void For_a_top_the_size_of_an_unseen_event_is_that_of_the_weakest_pick()
    {
        var study = Synthetic.Study(Race with { Top = 2 }, 3, (i, random) =>
            i == 2 ? 10_000 + (100 * Synthetic.Normal(random)) : i + (0.01 * Synthetic.Normal(random))
        );

        Assert.InRange(PlainLoop.Run(study).Result().Guarantee.Unseen!.Size!.Value, 30, 1.1 / 0.0295);
    }

    /// <summary>The pick allows for 10,000 deltas, which takes about ten times as many replications.</summary>
    [Fact]
    public void A_sentinel_in_a_hopeless_system_is_named_and_does_not_keep_the_run_from_ending()
    {
        var study = Synthetic.Study(Race with { Delta = 0.5 }, 12, (i, random) =>
            i == 0 && random.NextDouble() < 0.3 ? -1e30 : i + Synthetic.Normal(random)
        );

        var result = PlainLoop.Run(study).Result();

        Assert.Equal((true, "s0000011"), (result.Guarantee.Met, result.Selected[0].Name));
        Assert.InRange(result.Replications, 10_000, 200_000);
        Assert.Contains(result.Warnings, warning => warning.Contains("'s0000000' was worse than usual by 1E+30"));
    }

    [Fact]
    public void Sizes_that_would_overflow_and_a_budget_that_gives_no_estimate_are_refused()
    {
        var variance = Race with { Measure = Measure.Variance };
        static Study StudyOf(SelectionOptions options) =>
            Synthetic.Study(options, 3, (_, random) => 1e80 * random.NextDouble());

        Assert.Throws<InvalidInputException>(() => StudyOf(Race with { Range = (0, double.MaxValue) }));
        Assert.Throws<InvalidInputException>(() => StudyOf(variance with { Range = (0, 1e80) }));
        Assert.Throws<InvalidInputException>(() => StudyOf(variance with { Budget = 90 }));
        Assert.Contains("1E+45", Assert.Throws<ModelFailedException>(() => PlainLoop.Run(StudyOf(variance))).Message);
    }

    /// <summary>The replications that each round after the first orders.</summary>
    private static IEnumerable<long> RoundWidths(Selection selection)
    {
        var loop = new PlainLoop(selection, selection.Study.Model.CreateSimulator(new()));
        for (loop.Step(); selection.Advance(); loop.Step())
        {
            yield return selection.Orders.Sum(order => Math.Max(0, order.Target - selection.State[order.System].N));
        }
    }

    private static double GapAfter(string form, params double[][] values)
    {
        var study = Synthetic.Study(Race.Using("race", ("form", form)), values.Length, (_, _) => 0);
        var state = new Selection(study).State;
        for (var i = 0; i < values.Length; i++)
        {
            state.Record(i, Summary.Of(values[i]), values[i]);
        }

        return study.Procedure.Assess(state).CertifiedGap!.Value;
    }
}
