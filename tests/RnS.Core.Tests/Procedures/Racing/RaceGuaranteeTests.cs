using RnS.Engine;
using RnS.Models.FlowLine;
using RnS.Results;
using RnS.Statistics;
using RnS.Testing.Battery;

namespace RnS.Core.Tests.Procedures.Racing;

/// <summary>
/// The quick part of the battery, and the race's costs. <see cref="Trials"/> gives each check's power.
/// </summary>
public sealed class RaceGuaranteeTests
{
    private const double Alpha = 0.05;
    private static readonly SelectionOptions Race = Known.Options("race") with { Delta = 0.1 };

    public static TheoryData<string, int> QuickCases
    {
        get
        {
            var cases = new TheoryData<string, int>();
            foreach (var each in BatteryCases.All.Where(each => each.IsQuick))
            {
                cases.Add(each.Name, each.Systems);
            }

            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(QuickCases))]
    public void It_holds(string outputs, int systems)
    {
        var chosen = BatteryCases.All.Single(each => each.Name == outputs && each.Systems == systems);

        chosen.Run(Trials.Needed(chosen.Alpha)).AssertErrorAtMost(chosen.Alpha);
    }

    /// <summary>
    /// The rival's penalty costs 1,000 and has a chance of 0.01. The battery's next case mends it with 'rare'.
    /// </summary>
    [Fact]
    public void Where_no_method_can_be_right_each_wrong_result_says_what_it_missed()
    {
        var study = BatteryCases.BeyondReach.Study();
        var results = Enumerable.Range(0, 100).Select(trial => PlainLoop.Run(study, trial).Result());

        var wrong = results.Where(result => result.Selected[0].Name == "s0000000").ToList();

        Assert.InRange(wrong.Count, 15, 55);
        Assert.All(wrong, result =>
        {
            Assert.InRange(result.Guarantee.Unseen!.Chance, 0.01, 0.03);
            Assert.InRange(result.Guarantee.Unseen.Size!.Value, 1, 1000);
            Assert.Contains("Set 'rare'", Verdict.Unseen(result), StringComparison.Ordinal);
        });
    }

    [Theory]
    [InlineData("paired")]
    [InlineData("unpaired")]
    public void The_gap_of_a_stopped_run_covers_the_truth(string form)
    {
        var count = Trials.Needed(Alpha);
        var options = Race.Using("race", ("form", form)) with { Delta = 0.01, Budget = 3000 };
        var noise = Noise.Normal - (30 * Noise.Event(0.02));
        var study = Synthetic.Study(options, 5, (i, random) => (0.3 * i) + noise.Draw(random));

        var results = Enumerable.Range(0, count).Select(trial => PlainLoop.Run(study, trial).Result()).ToList();

        Assert.InRange(results.Count(result => result.Status == SelectionStatus.Stopped), count / 2, count);
        var uncovered = results.Count(result =>
            0.3 * (4 - (long)result.Selected[0].Parameters["i"]) > result.Guarantee.CertifiedGap!.Value
        );
        new Trials(count, uncovered, 0).AssertErrorAtMost(Alpha);
    }

    /// <summary>
    /// A checkpoint of format 1 has only the moments of what a run had seen, which here include penalties.
    /// </summary>
    [Fact]
    public void It_holds_for_a_run_that_goes_on_from_moments_alone()
    {
        var penalty = new BatteryCase("", 12, 1, Noise.Normal - (60 * Noise.Event(0.01)));
        var study = penalty.Study();
        var count = Trials.Needed(Alpha);

        var wrong = Enumerable.Range(0, count).AsParallel().Count(trial => !penalty.IsGood(PickAfterLoss(trial)));

        new Trials(count, wrong, 0).AssertErrorAtMost(Alpha);

        int PickAfterLoss(int trial)
        {
            var selection = new Selection(study, trial);
            using var simulator = study.Model.CreateSimulator(new());
            var loop = new PlainLoop(selection, simulator);
            while (selection.State.Replications < 500 && loop.Step()) { }

            for (var i = 0; i < penalty.Systems; i++)
            {
                var (n, mean, m2, m3, traits) = selection.State[i];
                selection.State.Record(i, Summary.OfMoments(n, mean, m2, m3, traits));
            }

            loop.Finish();
            return study.Procedure.Assess(selection.State).Selected[0];
        }
    }

    [Fact]
    public void Common_random_numbers_cut_the_cost()
    {
        var common = new BatteryCase("", 10, 0.1, 0.316 * Noise.Normal) { Common = 0.949 * Noise.Normal };
        var independent = new BatteryCase("", 10, 0.1, Noise.Normal);

        Assert.InRange(common.Run(50).MeanReplications, 1, independent.Run(50).MeanReplications / 4);
    }

    [Fact]
    public void A_range_much_wider_than_the_noise_is_affordable() =>
        Assert.InRange(BatteryCases.WideRange.Run(50).MeanReplications, 1, 4500);

    [Fact]
    public void On_two_systems_it_costs_no_more_than_rinott()
    {
        var slippage = new BatteryCase("", 2, 0.1, Noise.Normal);
        var byRinott = slippage with { Options = Known.Options("rinott") };

        Assert.InRange(slippage.Run(1000).MeanReplications, 1, byRinott.Run(1000).MeanReplications);
    }

    /// <summary>The other systems are close, so they need thousands of replications.</summary>
    [Theory]
    [InlineData(Goal.Minimize, 3)]
    [InlineData(Goal.Minimize, 12)]
    [InlineData(Goal.Maximize, 3)]
    [InlineData(Goal.Maximize, 12)]
    public void A_system_forty_times_worse_is_dropped_early_on_skewed_outputs(Goal goal, int systems)
    {
        var factor = goal == Goal.Minimize ? 40 : 1 / 40.0;
        var study = Synthetic.Study(Race with { Goal = goal }, systems, (i, random) =>
            (i == 0 ? factor : 1 + (0.01 * i)) * (1 + Noise.Lognormal(-0.5, 1).Draw(random))
        );

        var counts = Enumerable.Range(0, 20).Select(trial => PlainLoop.Run(study, trial).State[0].N);

        Assert.InRange(counts.Average(), 1, 50);
    }

    [Fact]
    public void The_flow_line_takes_at_most_55_000_replications_and_picks_within_delta()
    {
        var model = new FlowLineModel();
        var results = Enumerable
            .Range(1, 10)
            .AsParallel()
            .Select(seed => PlainLoop.Run(new(Race with { Seed = seed }, model.OwnSystems(), model)).Result())
            .ToList();

        Assert.InRange(results.Average(result => result.Replications), 1, 55_000);
        Assert.All(results, result =>
            Assert.InRange(FlowLineTruth.Throughput(result.Selected[0].Name), 5.776122 - 0.1, 5.776123)
        );
    }
}
