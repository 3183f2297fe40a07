using RnS.Engine;
using RnS.Procedures.DistributionFree;
using RnS.Results;

namespace RnS.Core.Tests.Procedures.DistributionFree;

public sealed class DistributionFreeTests
{
    private const string Elimination = "successive-elimination";

    /// <summary>Bernoulli outputs near a half are the noisiest that the range allows.</summary>
    [Theory]
    [InlineData("hoeffding", Goal.Maximize, 3)]
    [InlineData(Elimination, Goal.Maximize, 3)]
    [InlineData(Elimination, Goal.Minimize, 1)]
    public void A_range_gives_the_guarantee_under_slippage(string procedure, Goal goal, int best)
    {
        var (ofBest, ofRival) = goal == Goal.Maximize ? (0.6001, 0.4) : (0.4, 0.6001);
        var systems = Enumerable.Range(0, 4).Select(i => Known.Of("bernoulli", i == best ? ofBest : ofRival));
        var options = Known.Options(procedure) with { Goal = goal, Delta = 0.2, Range = (0, 1) };

        Trials.RunAndAssertErrorAtMost(Known.Study(options, systems), 0.05, i => i == best);
    }

    /// <summary>
    /// The best has the heavy tail, which capping hurts: a Pareto of shape 2.5 moved to start at 0, with mean 2/3 and E
    /// X² = 8/3. Its rivals have means of 0.3365, so they trail by just over δ, lose nothing to the cap, and beat its
    /// median of 0.3195. A trial of elimination takes up to 200,000 replications, so those rows catch only 15%.
    /// </summary>
    [Theory]
    [InlineData("capped", "", 0.1)]
    [InlineData(Elimination, "estimator=capped", 0.15)]
    [InlineData(Elimination, "estimator=truncated", 0.15)]
    public void A_true_moment_bound_gives_the_guarantee_on_Pareto_outputs(
        string procedure,
        string estimator,
        double catches
    )
    {
        var options = Known.Options(procedure, $"moment.order=2 moment.bound=2.667 {estimator}") with { Delta = 0.33 };
        var study = Known.Study(
            options,
            Known.Pareto(0.3197, 20),
            Known.Pareto(0.2524, 4),
            Known.Pareto(1, 2.5, shift: -1)
        );

        Trials.RunAndAssertErrorAtMost(study, 0.05, i => i == 2, catches);
        Assert.True(PlainLoop.Run(study).Result().Guarantee.Met);
    }

    /// <summary>
    /// The best is zero but for a rare 25, and attains the bound E X² = 25. A plain mean of 10 values misses it two
    /// times in three. Elimination takes tens of thousands of replications, so its rows catch only 15%.
    /// </summary>
    [Theory]
    [InlineData("capped", 1, 0.1)]
    [InlineData(Elimination, 1, 0.15)]
    [InlineData(Elimination, -1, 0.15)]
    public void A_moment_bound_sees_a_mean_that_is_all_rare_events(string procedure, int sign, double catches)
    {
        static double RareEvent(Random random) => random.NextDouble() < 0.04 ? 25 : 0;
        var options = Known.Options(procedure, "moment.order=2 moment.bound=25") with
        {
            Delta = 0.9,
            Goal = sign > 0 ? Goal.Maximize : Goal.Minimize,
        };
        var study = Synthetic.Study(options, 2, (i, random) => sign * (i == 0 ? 0.09 : RareEvent(random)));

        Trials.RunAndAssertErrorAtMost(study, 0.05, i => i == 1, catches);
    }

    /// <summary>
    /// 2·(4/0.5)²·ln 40 = 472.2; 2·(8/0.5³)·ln 40 = 472.2 too, with a cap of (2/3)·√(8/0.5).
    /// </summary>
    [Fact]
    public void One_stage_sizes_follow_the_closed_forms()
    {
        var hoeffding = Synthetic.Study(Known.Options("hoeffding") with { Delta = 0.5, Range = (-1, 3) }, 3, (_, _) =>
            0
        );
        var capped = Synthetic.Study(
            Known.Options("capped", "moment.order=3 moment.bound=8") with
            {
                Delta = 0.5,
            },
            3,
            (_, _) => 0
        );

        Assert.Equal(3 * 473, PlainLoop.Run(hoeffding).State.Replications);
        Assert.Equal(3 * 473, PlainLoop.Run(capped).State.Replications);
        Assert.Equal(8.0 / 3, capped.Procedure.Transform(50, 0), 1e-12);
    }

    /// <summary>
    /// At k = 2 and m = 100, L = 14.090067. The other values are from the formulas, evaluated separately.
    /// </summary>
    [Theory]
    [InlineData("", 0.530850, -50)]
    [InlineData("moment.order=2 moment.bound=4", 1.874995, -5.328113)]
    [InlineData("moment.order=1.5 moment.bound=8", 5.640286, -14.772408)]
    [InlineData("moment.order=2 moment.bound=4 estimator=truncated", 3.564149, 0)]
    public void The_radius_and_the_cap_follow_the_closed_forms(string settings, double radius, double capped)
    {
        var study = Synthetic.Study(
            Known.Options(Elimination, settings) with
            {
                Delta = 0.1,
                Range = (-1, 1),
            },
            2,
            (_, _) => 0
        );

        Assert.Equal(radius, SuccessiveElimination.Schedule(study.Problem).Radius(100), 1e-5);
        Assert.Equal(capped, study.Procedure.Transform(-50, 99), 1e-5);
    }

    [Fact]
    public void Elimination_drops_the_worst_first_and_costs_less_than_its_bound()
    {
        double[] means = [0.1, 0.9, 0.7, 0.4];
        var study = Known.Study(
            Known.Options(Elimination) with
            {
                Delta = 0.01,
                Range = (0, 1),
            },
            means.Select(mean => Known.Of("bernoulli", mean))
        );
        var schedule = SuccessiveElimination.Schedule(study.Problem);

        var state = PlainLoop.Run(study).State;
        var mean = Trials.Run(study, 50, i => i == 1).MeanReplications;

        Assert.True(state[0].N < state[3].N && state[3].N < state[2].N && state[2].N == state[1].N);

        // 4w first reaches the gaps at 203, 587 and 4,478, and a look comes at most a tenth later. The leading term is
        // 16 ln(263.19) Σ 1/Δ².
        Assert.InRange(schedule.ExpectedReplicationsBound([0.8, 0.5, 0.2]), Math.Max(mean, 2 * 5268), 2.2 * 5271);
        Assert.Equal(2725.1, schedule.LeadingTerm([0.8, 0.5, 0.2]), 0.1);
        Assert.Equal(4.0 * schedule.Last, schedule.ExpectedReplicationsBound([0, 0, 0]));
    }

    [Fact]
    public void A_stopped_elimination_certifies_a_gap_and_a_finished_one_can_be_tightened()
    {
        Study Study(double delta, long? budget = null) =>
            Known.Study(
                Known.Options(Elimination) with
                {
                    Delta = delta,
                    Budget = budget,
                    Range = (0, 1),
                },
                Known.Of("bernoulli", 0.5),
                Known.Of("bernoulli", 0.52)
            );
        var tightened = new Selection(Study(0.05));
        new Checkpoint(tightened).Load(new Checkpoint(PlainLoop.Run(Study(0.2))).Save(full: true));
        tightened.Reopen();
        using var simulator = tightened.Study.Model.CreateSimulator(new());

        new PlainLoop(tightened, simulator).Finish();

        Assert.InRange(PlainLoop.Run(Study(0.05, budget: 1001)).Result().Guarantee.CertifiedGap!.Value, 0.15, 0.27);
        Assert.InRange(tightened.Result().Guarantee.CertifiedGap!.Value, 0, 0.05);
        Assert.Equal(PlainLoop.Run(Study(0.05)).State.Summaries.ToArray(), tightened.State.Summaries.ToArray());
    }

    [Theory]
    [InlineData("capped")]
    [InlineData(Elimination)]
    public void A_moment_bound_that_the_outputs_refute_withdraws_the_guarantee(string procedure)
    {
        var study = Known.Study(
            Known.Options(procedure, "moment.order=2 moment.bound=1") with
            {
                Delta = 0.1,
            },
            Known.Normal(50),
            Known.Normal(60)
        );

        var result = PlainLoop.Run(study).Result();

        Assert.Equal((false, null), (result.Guarantee.Met, result.Guarantee.CertifiedGap));
        Assert.Contains("nothing is guaranteed", result.Warnings[0], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Goal.Maximize)]
    [InlineData(Goal.Minimize)]
    public void Capped_takes_either_goal_but_no_negative_output(Goal goal)
    {
        var options = Known.Options("capped", "moment.order=2 moment.bound=8") with { Delta = 0.5, Goal = goal };

        var result = PlainLoop
            .Run(Known.Study(options, Known.Of("exponential", 1), Known.Of("exponential", 2)))
            .Result();
        var error = Assert.Throws<ModelFailedException>(() =>
            PlainLoop.Run(Known.Study(options, Known.Normal(1), Known.Normal(2)))
        );

        Assert.Equal(goal == Goal.Maximize ? 2 : 1, result.Selected[0].Estimate!.Value, 0.2);
        Assert.Contains("never negative", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("hoeffding", "", "set 'range")]
    [InlineData("capped", "moment.order=2", "needs 'moment")]
    [InlineData("capped", "moment.order=1.01 moment.bound=5", "10^15")]
    [InlineData(Elimination, "", "Use 'race'")]
    [InlineData(Elimination, "moment.bound=2", "needs both")]
    [InlineData(Elimination, "estimator=truncated", "'estimator' needs 'moment'")]
    [InlineData(Elimination, "moment.order=3 moment.bound=2", "at most 2")]
    [InlineData(Elimination, "moment.order=1.01 moment.bound=5", "10^15")]
    public void A_missing_or_useless_assumption_is_refused(string procedure, string settings, string reason)
    {
        var error = Assert.Throws<InvalidInputException>(() =>
            Synthetic.Study(Known.Options(procedure, settings) with { Delta = 0.1 }, 2, (_, _) => 0)
        );

        Assert.Contains(reason, error.Message, StringComparison.Ordinal);
    }
}
