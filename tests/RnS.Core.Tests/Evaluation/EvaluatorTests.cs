using System.Text.Json;
using RnS.Engine;
using RnS.Evaluation;
using RnS.Results;

namespace RnS.Core.Tests.Evaluation;

public sealed class EvaluatorTests
{
    private static readonly SelectionOptions Race = Known.Options("race") with { Delta = 0.1 };

    [Fact]
    public async Task The_report_is_the_same_for_any_number_of_workers_and_agrees_with_plain_trials()
    {
        var studies = Array.ConvertAll(["race", "rinott", "kn"], name =>
            Known.Study(
                Race with
                {
                    Procedure = name,
                    Delta = 0.5,
                    Confidence = 0.6,
                },
                Known.Normal(0.51),
                Known.Normal(0),
                Known.Normal(0)
            )
        );
        var one = await Evaluator.RunAsync(studies, 200, 1);
        var many = await Evaluator.RunAsync(studies, 200, 7);

        Assert.Equal(
            JsonSerializer.Serialize(one with { Timing = new() }, Json.Options),
            JsonSerializer.Serialize(many with { Timing = new() }, Json.Options)
        );
        foreach (var (study, score) in studies.Zip(many.Results))
        {
            var plain = Trials.Run(study, 200, pick => pick == 0);
            Assert.Equal(1 - plain.FailureRate, score.GoodSelectionRate!.Value, 1e-12);
            Assert.Equal(plain.MeanReplications, score.MeanReplications, 1e-9);
        }
    }

    /// <summary>Eight replications each of two unit normals half apart err with chance Φ(−1).</summary>
    [Fact]
    public async Task A_rate_matches_its_exact_value_when_minimising()
    {
        var options = Known.Options("equal") with { Budget = 16, Goal = Goal.Minimize };
        var score = (
            await Evaluator.RunAsync([Known.Study(options, Known.Normal(0.5), Known.Normal(0))], 4000, 2)
        ).Results[0];

        new Trials(4000, (int)Math.Round(4000 * (1 - score.CorrectSelectionRate)), 0).AssertErrorNear(0.158655);
        Assert.Equal(0.5 * (1 - score.CorrectSelectionRate), score.MeanGap, 1e-9);
        Assert.Null(score.GoodSelectionRate);
    }

    [Theory]
    [InlineData(new[] { 1.1, 1.0 }, new[] { 1 }, true, false)]
    [InlineData(new[] { 0.3, 0.2 }, new[] { 1 }, true, false)]
    [InlineData(new[] { 1e9 + 0.2, 1e9 + 0.1 }, new[] { 1 }, true, false)]
    [InlineData(new[] { 1.100001, 1.0 }, new[] { 1 }, false, false)]
    [InlineData(new[] { 0.1 + 0.2, 0.3 }, new[] { 1 }, true, true)]
    [InlineData(new[] { 3.0, 2, 2, 1 }, new[] { 2, 0 }, true, true)]
    [InlineData(new[] { 3.0, 2, 2, 1 }, new[] { 1, 2 }, true, false)]
    [InlineData(new[] { 3.0, 2, 1.95, 1 }, new[] { 0, 2 }, true, false)]
    [InlineData(new[] { 3.0, 2, 2, 1 }, new[] { 0, 3 }, false, false)]
    public void Picks_are_judged_with_ties_tops_and_rounding(double[] truths, int[] pick, bool isGood, bool isCorrect)
    {
        foreach (var (goal, sign) in new[] { (Goal.Maximize, 1), (Goal.Minimize, -1) })
        {
            var verdict = new Truth(
                Known.Study(
                    Race with
                    {
                        Goal = goal,
                        Top = pick.Length,
                    },
                    truths.Select(truth => Known.Normal(sign * truth))
                )
            ).Judge(pick);
            Assert.Equal((isGood, isCorrect), (verdict.IsGood, verdict.IsCorrect));
        }
    }

    [Fact]
    public void Truth_follows_the_measure_and_a_parameter_comes_first()
    {
        Measure[] measures =
        [
            Measure.Mean,
            Measure.Variance,
            Measure.Quantile(0.9),
            Measure.ProbabilityAbove(3),
            Measure.ProbabilityBelow(0.5),
            Measure.Quantile(0.1),
        ];
        var wideIsBest = measures.Select(measure =>
            new Truth(
                Known.Study(
                    Race with
                    {
                        Procedure = "bootstrap",
                        Measure = measure,
                    },
                    Known.Normal(1),
                    Known.Normal(0, 3)
                )
            )
                .Judge([1])
                .IsCorrect
        );

        Assert.Equal([false, true, true, true, true, false], wideIsBest);
        Assert.True(
            new Truth(Known.Study(Race, Known.Normal(1), [.. Known.Normal(0), ("truth", 2)])).Judge([1]).IsCorrect
        );
    }

    [Fact]
    public void An_unknown_truth_is_refused_with_its_cause()
    {
        static string Refusal(Study study) => Assert.Throws<InvalidInputException>(() => new Truth(study)).Message;

        Assert.Contains(
            "each with a 'truth' parameter",
            Refusal(Synthetic.Study(Race, 2, (_, random) => random.NextDouble()))
        );
        Assert.Contains(
            "must be a number, not 'high'",
            Refusal(Known.Study(Race, Known.Normal(1), [.. Known.Normal(0), ("truth", "high")]))
        );
        Assert.Contains("no finite mean", Refusal(Known.Study(Race, Known.Normal(1), Known.Pareto(1, 0.9))));
    }

    [Fact]
    public async Task Stopped_trials_count_with_their_leader_and_are_reported()
    {
        var report = await Evaluator.RunAsync(
            [Known.Study(Race with { Budget = 40 }, Known.Normal(0.11), Known.Normal(0))],
            200,
            2
        );

        Assert.Equal(
            (200, 200, 40),
            (report.Results[0].Trials, report.Results[0].StoppedTrials, report.Results[0].MeanReplications)
        );
        Assert.InRange(report.Results[0].GoodSelectionRate!.Value, 0.5, 0.8);
        Assert.Contains("stopped 200 of 200", Assert.Single(report.Warnings));
    }

    [Fact]
    public async Task A_broken_promise_is_pointed_out_and_an_absent_one_is_not_held_against_a_procedure()
    {
        static async Task<string> Warnings(string procedure, string settings, double lead)
        {
            var options = Known.Options(procedure, settings) with { Delta = 1 };
            var study = Known.Study(options, Known.Normal(lead), Known.Normal(0), Known.Normal(-10));
            var report = await Evaluator.RunAsync([study], trials: 2000, workers: 2);
            return string.Concat(report.Warnings);
        }

        // A rule that stops on a variance from two values is far from the limit in which it holds.
        Assert.Contains("falls short of its confidence", await Warnings("parallel-stopping", "first_stage=2", 1.001));
        Assert.Equal(
            "'rinott' promises nothing here, as the best does not lead by delta.",
            await Warnings("rinott", "", 0.5)
        );
    }

    [Fact]
    public async Task An_interrupted_report_is_that_of_the_first_trials()
    {
        using var stop = new CancellationTokenSource();
        var draws = 0;
        var study = Scripted(
            (_, random) =>
            {
                if (Interlocked.Increment(ref draws) == 200_000)
                {
                    stop.Cancel();
                }

                return Synthetic.Normal(random);
            }
        );
        var cut = await Evaluator.RunAsync([study], int.MaxValue, 1, cancellation: stop.Token);
        var whole = await Evaluator.RunAsync([study], (int)cut.Results[0].Trials, 3);

        Assert.Equal((true, false), (cut.Interrupted, whole.Interrupted));
        Assert.Equal(whole.Results, cut.Results);
        Assert.Empty((await Evaluator.RunAsync([study], 5, 2, cancellation: stop.Token)).Results);
    }

    [Fact]
    public async Task The_earliest_failure_is_reported_for_any_number_of_workers()
    {
        var study = Scripted((_, random) => random.NextDouble() < 1e-4 ? double.NaN : Synthetic.Normal(random));
        var one = await Assert.ThrowsAsync<ModelFailedException>(() => Evaluator.RunAsync([study], 10_000, 1));
        var many = await Assert.ThrowsAsync<ModelFailedException>(() => Evaluator.RunAsync([study], 10_000, 8));

        Assert.Matches(@"returned NaN[\s\S]*trial: +\d+ of 'race'", one.Message);
        Assert.Equal(one.Message, many.Message);
    }

    /// <summary>The ends are the roots of the binomial tails at 0.025, by mpmath.</summary>
    [Theory]
    [InlineData(0, 10, 0, 0.30849711)]
    [InlineData(100, 100, 0.96378331, 1)]
    [InlineData(95, 100, 0.88716509, 0.98356812)]
    [InlineData(950_000, 1_000_000, 0.94957103, 0.95042636)]
    public void Rates_have_exact_intervals(int hits, int trials, double low, double high)
    {
        Assert.Equal(low, Interval.OfRate(hits, trials).Low, 1e-7);
        Assert.Equal(high, Interval.OfRate(hits, trials).High, 1e-7);
    }

    private static Study Scripted(Func<int, Random, double> draw) =>
        new(
            Race with
            {
                Delta = 0.5,
            },
            [new("a", ("i", 0), ("truth", 0)), new("b", ("i", 1), ("truth", 0))],
            new Synthetic(draw)
        );
}
