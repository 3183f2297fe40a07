using System.Text.Json;
using RnS.Engine;
using RnS.Modelling;
using RnS.Models.Distributions;
using RnS.Models.FlowLine;
using RnS.Planning;
using RnS.Procedures;
using RnS.Procedures.Catalog;
using RnS.Results;
using Xunit.Abstractions;

namespace RnS.Core.Tests.Planning;

public sealed class PlannerTests(ITestOutputHelper log)
{
    /// <summary>
    /// The factors that the docs state: from known parameters either way, and from a pilot on the high side.
    /// </summary>
    private const double Factor = 2;
    private const double PilotFactor = 4;

    private static readonly SelectionOptions Options = Known.Options("race") with { Delta = 0.25 };

    private static readonly Dictionary<string, Func<Study>> Scenes = new()
    {
        ["slippage, 2"] = () => Normal(Options, 2, i => i == 0 ? 0.25 : 0),
        ["slippage, 40"] = () => Normal(Options, 40, i => i == 0 ? 0.25 : 0),
        ["equal, 5"] = () => Normal(Options, 5, _ => 0),
        ["equal, 40"] = () => Normal(Options, 40, _ => 0),
        ["spread, 100"] = () => Normal(Options with { Goal = Goal.Minimize }, 100, i => 0.1 * i),
        ["tied half, 40"] = () => Normal(Options, 40, i => i < 20 ? 0 : -5),
        ["unequal variances"] = () =>
            Known.Study(Options, Enumerable.Range(0, 20).Select(i => Known.Normal(-0.1 * i, 0.5 + (i % 4 / 2.0)))),
        ["top 5"] = () => Normal(Options with { Top = 5 }, 30, i => 0.1 * i),
        ["crn"] = () =>
            new(
                Options with
                {
                    CommonRandomNumbers = true,
                    Delta = 0.1,
                },
                Known.Systems(Enumerable.Range(0, 10).Select(i => Known.Normal(0.03 * i))),
                new DistributionModel(0.9)
            ),
        ["bernoulli"] = () =>
            Known.Study(
                Options with
                {
                    Delta = 0.1,
                    Range = (0, 1),
                },
                Enumerable.Range(1, 12).Select(i => Known.Of("bernoulli", 0.05 * i))
            ),
        ["exponential"] = () =>
            Known.Study(Options, Enumerable.Range(1, 20).Select(i => Known.Of("exponential", 0.1 * i))),
        ["probability"] = () =>
            Normal(Options with { Delta = 0.1, Measure = Measure.ProbabilityAbove(1) }, 5, i => 0.2 * i),
        ["quantile"] = () =>
            Normal(
                Options with
                {
                    Procedure = "bootstrap",
                    Measure = Measure.Quantile(0.8),
                    Goal = Goal.Minimize,
                },
                3,
                i => i
            ),
        ["variance"] = () => Normal(Options with { Procedure = "bootstrap", Measure = Measure.Variance }, 3, i => i),
    };

    public static TheoryData<string> SceneNames => [.. Scenes.Keys];

    [Theory]
    [MemberData(nameof(SceneNames))]
    public void Predictions_are_within_their_stated_factor_of_measured_means(string scene)
    {
        var study = Scenes[scene]();
        var known = Planner.Plan(study, 1, 20_000);
        var piloted = Planner.Plan(new(study.Options, study.Systems, new WithoutLaws(study.Model)), 1, 20_000);
        var misses = new List<string>();
        foreach (var cost in known.Procedures)
        {
            // Enough trials for a mean within about a tenth. Resampling makes a bootstrap trial dear, and its size
            // varies little.
            var trials = cost.Procedure == "bootstrap" ? 2 : (int)Math.Clamp(1e5 / cost.Replications, 8, 100);
            var posed = new Study(study.Options with { Procedure = cost.Procedure }, study.Systems, study.Model);
            var measured = Trials.Run(posed, trials, _ => true).MeanReplications;
            var ratio = cost.Replications / measured;
            var ofPilot =
                piloted.Procedures.FirstOrDefault(each => each.Procedure == cost.Procedure)?.Replications / measured;
            var line =
                $"{scene}: {cost.Procedure} took {measured:F0}; "
                + $"predicted {ratio:F2} times that, and {ofPilot:F2} from a pilot";
            log.WriteLine(line);
            if (ratio is < 1 / Factor or > Factor || ofPilot is < 1 / Factor or > PilotFactor)
            {
                misses.Add(line);
            }
        }

        Assert.Equal(
            (study.Options.Measure.IsMean ? PlanBasis.KnownParameters : PlanBasis.Pilot, PlanBasis.Pilot),
            (known.Basis, piloted.Basis)
        );
        Assert.Contains(known.Procedures, cost => cost.Procedure == study.Info.Name);
        Assert.True(misses.Count == 0, string.Join('\n', misses));
    }

    /// <summary>
    /// The pilot's means scatter by many times delta. Taken at face value, they would promise a small fraction of the
    /// cost.
    /// </summary>
    [Theory]
    [InlineData(1, 3000)]
    [InlineData(2, 3000)]
    [InlineData(1, 50)]
    [InlineData(2, 50)]
    public void Noise_in_the_pilot_does_not_make_ties_look_easy(int clusters, int systems)
    {
        var study = Normal(Options with { Delta = 0.01 }, systems, i => -10 * (i % clusters));
        var known = Race(Planner.Plan(study, 1, 2000));
        var piloted = Enumerable
            .Range(1, 10)
            .Select(seed =>
                Race(
                    Planner.Plan(
                        new(study.Options with { Seed = seed }, study.Systems, new WithoutLaws(study.Model)),
                        1,
                        2000
                    )
                )
            );

        Assert.All(piloted, replications => Assert.InRange(replications / known, 1 / Factor, Factor));
    }

    [Fact]
    public void A_pilot_of_a_tenth_of_the_flow_lines_predicts_a_race_among_all()
    {
        var model = new FlowLineModel();
        var study = new Study(Options with { Delta = 0.1 }, model.OwnSystems(), model);
        var ratio = Race(Planner.Plan(study, 1, 13_000)) / PlainLoop.Run(study).State.Replications;
        log.WriteLine($"flow line: predicted {ratio:F2}");
        Assert.InRange(ratio, 1 / Factor, PilotFactor);
    }

    [Theory]
    [InlineData(12, 2)]
    [InlineData(12, 1000)]
    [InlineData(777, 5)]
    [InlineData(777, 100_000)]
    [InlineData(null, 1000)]
    public void The_pilot_keeps_to_its_size_and_states_it(int? most, int systems)
    {
        var draws = 0;
        var study = Synthetic.Study(Options with { Delta = 1e-6 }, systems, (_, random) =>
        {
            draws++;
            return Synthetic.Normal(random);
        });
        var plan = Planner.Plan(study, 4, most);

        Assert.Equal(draws, plan.Pilot.Replications);
        Assert.Equal(
            most == 12 || systems == 100_000,
            plan.Warnings.Any(warning => warning.Contains("--pilot", StringComparison.Ordinal))
        );
        Assert.InRange(draws, 1, most ?? Pilot.DefaultReplications);
        Assert.All(plan.Procedures, cost =>
            Assert.Equal(1, cost.Replications * plan.Pilot.SecondsPerReplication / 4 / cost.Seconds, 1e-6)
        );
    }

    [Theory]
    [InlineData(1e-300, 1)]
    [InlineData(1e300, 1)]
    [InlineData(0.1, 0)]
    [InlineData(0.1, 1e80)]
    public void Extreme_scales_give_finite_figures(double delta, double sd)
    {
        var plan = Planner.Plan(
            Synthetic.Study(Options with { Delta = delta }, 30, (_, random) => sd * Synthetic.Normal(random)),
            1,
            1000
        );

        Assert.Contains("\"replications\"", JsonSerializer.Serialize(plan, Json.Options));
        Assert.All(plan.Procedures, cost => Assert.InRange(cost.Replications, 30, cost.ReplicationsIfAllTie));
    }

    [Fact]
    public void Every_procedure_is_either_priced_or_refused_with_a_reason()
    {
        var options = Known.Options("capped", "moment.order=2 moment.bound=1") with
        {
            Delta = 0.1,
            Budget = 100_000_000,
            Range = (0, 1),
        };
        var generous = Planner.Plan(
            Known.Study(options, Known.Of("bernoulli", 0.4), Known.Of("bernoulli", 0.6)),
            1,
            100
        );
        var narrow = Planner.Plan(Normal(Options with { Top = 2, Budget = 100 }, 4, _ => 0), 1, 100);

        Assert.Equal(["empirical-rate"], generous.Unsuitable.Select(each => each.Procedure));
        Assert.Equal(ProcedureCatalog.All.Count, narrow.Procedures.Count + narrow.Unsuitable.Count);
        Assert.Contains("selects one system", narrow.Unsuitable.Single(each => each.Procedure == "rinott").Reasons[0]);
        Assert.Contains("would probably stop 'race'", Assert.Single(narrow.Warnings));
        Assert.All(
            Planner.Plan(Normal(Known.Options("awd") with { Budget = 500 }, 4, _ => 0), 1, 100).Procedures,
            cost => Assert.Equal(500, cost.Replications)
        );
    }

    [Fact]
    public void Asymptotic_sizes_follow_their_theorems()
    {
        var sizes = Planner
            .Plan(Normal(Known.Options("rinott", "first_stage=11") with { Delta = 0.01 }, 1001, _ => 0), 1, 100)
            .Asymptotic!;
        const double Unit = 1001 * 1e4;

        Assert.Equal(2 * Math.Log(1001), sizes.Bechhofer / Unit, 1e-3);
        Assert.Equal(4 * Math.Log(1000), sizes.RinottKnownVariances!.Value / Unit, 1e-3);
        Assert.Equal(2 * Math.E * Math.Log(1000), sizes.AtBestFirstStage!.Value / Unit, 1e-3);
        Assert.Equal(Math.Pow(2, 0.2), sizes.Rinott!.Value / sizes.DudewiczDalal!.Value, 1e-3);
    }

    [Fact]
    public void Successive_elimination_stays_under_its_bound()
    {
        var study = Known.Study(
            Known.Options("successive-elimination") with
            {
                Delta = 0.05,
                Range = (0, 1),
            },
            Enumerable.Range(1, 4).Select(i => Known.Of("bernoulli", 0.2 * i))
        );
        var bound = Planner.Plan(study, 1, 100).EliminationBound!;

        Assert.InRange(
            Trials.Run(study, 20, _ => true).MeanReplications,
            bound.ExpectedReplicationsAtMost / 10,
            bound.ExpectedReplicationsAtMost
        );
        Assert.InRange(bound.LeadingTerm!.Value, 1, bound.ExpectedReplicationsAtMost);
    }

    private static Study Normal(SelectionOptions options, int systems, Func<int, double> mean) =>
        Known.Study(options, Enumerable.Range(0, systems).Select(i => Known.Normal(mean(i))));

    private static double Race(CostPlan plan) => plan.Procedures.Single(cost => cost.Procedure == "race").Replications;

    /// <summary>A model that does not tell its laws.</summary>
    private sealed class WithoutLaws(ModelSource inner) : ModelSource
    {
        public override ISimulator CreateSimulator(SimulatorSetup setup) => inner.CreateSimulator(setup);
    }
}
