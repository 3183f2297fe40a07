using RnS.Core.Tests.Library;
using RnS.Core.Tests.Procedures.Conformance;
using RnS.Engine;
using RnS.Library;
using RnS.Results;

namespace RnS.Core.Tests.Results;

public sealed class ModelFaultTests : ConformanceSuite
{
    private static readonly SelectionOptions Race = Known.Options("race") with { Delta = 0.5 };

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Checking_a_sound_model_changes_no_result(string name)
    {
        foreach (var study in SelectorTests.WithAndWithoutBudget(name))
        {
            var expected = Run(study).Result().ToJson();
            var users = UsersModel.Like(study);
            var plain = Run(users);
            Assert.Equal(RerunFinding.Repeatable, plain.Reruns.Finding);
            Assert.Equal(expected, plain.Result().ToJson());
            Assert.Equal(expected, SelectorTests.Untimed(await ParallelLoop.RunAsync(users, 3, null, default)));
        }
    }

    [Theory]
    [InlineData("race")]
    [InlineData("kn")]
    [InlineData("rinott")]
    public void A_fixed_seed_keeps_its_pick_and_loses_its_guarantee(string procedure)
    {
        var result = ResultOf(Race with { Procedure = procedure }, 2, () => (i, _) => i + new Random(7).NextDouble());
        AssertWithdrawn(result, "fixed seed");
        Assert.Equal((SelectionStatus.Selected, "s0000001"), (result.Status, result.Selected[0].Name));
    }

    [Fact]
    public void A_fault_is_a_warning_where_there_is_no_guarantee()
    {
        var result = ResultOf(Known.Options("equal") with { Budget = 20 }, 2, () => (i, _) => i + 0.5);
        Assert.Null(result.Guarantee.Withdrawn);
        Assert.Contains("fixed seed", Assert.Single(result.Warnings));
    }

    [Fact]
    public void Zeros_and_ones_that_have_not_varied_keep_their_guarantee()
    {
        var probability = Race with { Measure = Measure.ProbabilityAbove(5) };
        Assert.True(ResultOf(Race, 2, () => (_, _) => 0).Guarantee.Met);
        Assert.True(ResultOf(Race, 2, () => (i, _) => i).Guarantee.Met);
        Assert.True(ResultOf(probability, 2, () => (i, run) => (9 * i) + run.Random.NextDouble()).Guarantee.Met);
        AssertWithdrawn(ResultOf(probability, 2, () => (i, _) => (9 * i) + 0.37), "fixed seed");
    }

    [Fact]
    public void A_seed_from_the_clock_voids_even_a_stopped_runs_gap()
    {
        // The budget is too small for the floor of replications that a pick needs.
        var calls = 0;
        var result = ResultOf(Race with { Delta = 0.01, Budget = 95 }, 2, () => (_, _) =>
            {
                calls++;
                return new Random(calls / 8 * 7919).NextDouble();
            });
        Assert.Equal(SelectionStatus.Stopped, result.Status);
        AssertWithdrawn(result, "from the clock");
    }

    [Fact]
    public void A_generator_seeded_once_is_found_though_its_values_look_independent() =>
        AssertWithdrawn(ResultOf(Race, 2, UsersModel.SeededOnce), "seeded only once");

    /// <summary>The state outlives each instance and the seed is ignored, so only the order shows it.</summary>
    [Theory]
    [InlineData(2, 0.8, "")]
    [InlineData(2, 1.0, "")]
    [InlineData(2, -0.8, "")]
    [InlineData(500, 0.5, "assume=normal")]
    public void State_is_found_in_long_samples_and_in_many_short_ones(int systems, double memory, string settings)
    {
        AssertUsuallyWithdrawn("state", random =>
        {
            var state = 0.0;
            var options = Known.Options("race", settings) with { Delta = 0.5, Budget = 20_000 };
            return ResultOf(options, systems, () => (i, _) =>
                {
                    state = (memory * state) + Synthetic.Normal(random);
                    return (systems > 2 ? 100 * i : 0) + state;
                });
        });
    }

    /// <summary>In the run, two values in five are the other system's.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Mixed_up_outputs_are_blamed_on_shared_files(bool usesItsSeed)
    {
        AssertUsuallyWithdrawn("shared files", random =>
            ResultAmongWorkers(Race with { Delta = 2, Seed = random.Next() }, (i, replication, isAlone) =>
            {
                var read = !isAlone && random.NextDouble() < 0.4 ? 1 - i : i;
                return (10 * read) + (usesItsSeed ? replication.Random : random).NextDouble();
            })
        );
    }

    [Fact]
    public void A_timing_that_is_faster_alone_keeps_its_guarantee_with_a_warning()
    {
        var random = new Random(1);
        var result = ResultAmongWorkers(Race with { Goal = Goal.Minimize }, (i, _, isAlone) =>
            (10 + (5 * i)) * (1 + ((isAlone ? 0.05 : 0.5) * random.NextDouble()))
        );
        Assert.True(result.Guarantee.Met);
        Assert.Contains("ignore its seed", Assert.Single(result.Warnings));
    }

    [Fact]
    public void A_rerun_that_fails_is_only_a_warning()
    {
        var seen = new HashSet<(int, long)>();
        var result = ResultOf(Race, 2, () =>
            (i, replication) => seen.Add((i, replication.Index)) ? i + replication.Random.NextDouble() : double.NaN
        );
        Assert.True(result.Guarantee.Met);
        Assert.Contains("failed when a few", Assert.Single(result.Warnings));
    }

    [Theory]
    [InlineData("race")]
    [InlineData("kn")]
    [InlineData("awd")]
    public void A_deterministic_model_takes_one_replication_a_system(string procedure)
    {
        var options = Race with { Procedure = procedure, Budget = 10_000 };
        var result = Run(UsersModel.Study(options, 5, () => (i, _) => -Math.Abs(i - 3.1), true)).Result();
        Assert.Equal((5, "s0000003", true), (result.Replications, result.Selected[0].Name, result.Guarantee.Met));
        Assert.Empty(result.Warnings);
        Assert.StartsWith("Each system was run once", Verdict.Promise(result));

        var random = UsersModel.Study(options, 5, () => (_, replication) => replication.Random.NextDouble(), true);
        AssertWithdrawn(Run(random).Result(), "declared deterministic");
    }

    [Fact]
    public void A_check_resumes_from_any_step_and_the_run_is_not_over_before_it()
    {
        var study = UsersModel.SelfSeeded(Synthetic.Study(Race, 2, (i, random) => i + Synthetic.Normal(random)));
        using var simulator = study.Model.CreateSimulator(new());
        var selection = new Selection(study);
        var stepsOfReruns = 0;
        while (selection.Advance())
        {
            Assert.Equal(SelectionStatus.Stopped, selection.Result().Status);
            var resumed = new Selection(study);
            new Checkpoint(resumed).Load(new Checkpoint(selection).Save(full: true));
            resumed.Reopen();
            Assert.Equal(selection.Reruns.Outstanding(), resumed.Reruns.Outstanding());
            stepsOfReruns += resumed.IsRerunning ? 1 : 0;
            selection = resumed;
            new PlainLoop(selection, simulator).Step();
        }

        // Each of the two checks runs together, alone and as a probe.
        Assert.True(stepsOfReruns >= 6);
        Assert.True(selection.Result().Guarantee.Met);
    }

    [Fact]
    public void Ask_and_tell_hands_out_nothing_twice_and_still_finds_dependence()
    {
        var selection = new AskAndTell(Race, Synthetic.Systems(2));
        var asked = new HashSet<(string, long)>();
        while (selection.Ask(1) is [var work])
        {
            Assert.True(asked.Add((work.System.Name, work.Replication.Index)));
            selection.Tell(work, work.System.Number("i") + Math.Sin(work.Replication.Index / 10.0));
        }

        AssertWithdrawn(selection.Result(), "not independent");
    }

    private static SelectionResult ResultOf(
        SelectionOptions options,
        int systems,
        Func<Func<int, Replication, double>> create
    ) => Run(UsersModel.Study(options, systems, create)).Result();

    /// <summary>The plain loop's first instance stands for the workers. Only reruns alone get later ones.</summary>
    private static SelectionResult ResultAmongWorkers(
        SelectionOptions options,
        Func<int, Replication, bool, double> simulate
    )
    {
        var instances = 0;
        return ResultOf(options, 2, () =>
        {
            instances++;
            var isAlone = instances > 1;
            return (system, replication) => simulate(system, replication, isAlone);
        });
    }

    /// <summary>
    /// Asks for 24 of 30. A check that finds the fault 96 times in 100 fails that with a chance of 0.0002, and one that
    /// finds it 60 times in 100 with a chance of 0.98.
    /// </summary>
    private static void AssertUsuallyWithdrawn(string cause, Func<Random, SelectionResult> run)
    {
        var reasons = Enumerable.Range(0, 30).Select(seed => run(new Random(seed)).Guarantee.Withdrawn ?? "");
        Assert.InRange(reasons.Count(reason => reason.Contains(cause, StringComparison.OrdinalIgnoreCase)), 24, 30);
    }

    private static void AssertWithdrawn(SelectionResult result, string cause)
    {
        Assert.Contains(cause, result.Guarantee.Withdrawn, StringComparison.OrdinalIgnoreCase);
        Assert.Equal((false, null), (result.Guarantee.Met, result.Guarantee.CertifiedGap));
    }
}
