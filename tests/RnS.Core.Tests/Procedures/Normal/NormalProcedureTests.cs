using RnS.Engine;
using RnS.Models.Distributions;
using RnS.Procedures.Normal;
using RnS.Statistics;
using static RnS.Core.Tests.Procedures.Normal.Slippage;

namespace RnS.Core.Tests.Procedures.Normal;

public sealed class NormalProcedureTests
{
    /// <summary>The guarantee is an equality but for rounding n up, which this δ keeps below 1% of n.</summary>
    [Theory]
    [InlineData(5, 1)]
    [InlineData(6, 3)]
    public void Bechhofer_errs_at_its_nominal_rate(int k, int top) =>
        Run(Options.Using("bechhofer", ("sd", 1)) with { Top = top, Delta = 0.25 }, k, 3000).AssertErrorNear(0.1);

    [Fact]
    public void Bechhofer_takes_the_size_of_its_formula_from_the_models_variance()
    {
        var options = Options.Using("bechhofer") with { Confidence = 0.95 };
        Study Known(Func<int, double> sd) =>
            new(
                options,
                Enumerable
                    .Range(0, 10)
                    .Select(i => new SimulatedSystem($"s{i}", ("family", "normal"), ("mean", 0.0), ("sd", sd(i)))),
                new DistributionModel()
            );

        // (3.41818 × 2/0.5)² = 186.9.
        var result = Result(Known(_ => 2));
        Assert.Equal((1870, 1), (result.Replications, result.Rounds));
        Assert.Empty(result.Warnings);
        Assert.Contains("needs 'sd'", Assert.Throws<InvalidInputException>(() => Known(i => i == 9 ? 3 : 2)).Message);
        Assert.Contains("needs 'sd'", Refusal(options, 3));
    }

    [Theory]
    [InlineData(0.8, 1)]
    [InlineData(1, 2)]
    public void Bechhofer_promises_nothing_when_the_outputs_belie_the_given_sd(double claimed, double bestSd)
    {
        var result = Result(Study(Options.Using("bechhofer", ("sd", claimed)), 20, bestSd));
        Assert.Equal((GuaranteeKind.None, false), (result.Guarantee.Kind, result.Guarantee.Met));
        Assert.Contains("does not hold", Assert.Single(result.Warnings));
    }

    /// <summary>
    /// Its guarantee is an equality whatever the variances, even where the first stage is already more than enough.
    /// </summary>
    [Theory]
    [InlineData(2, 5, 3)]
    [InlineData(6, 10, 0.1)]
    [InlineData(4, 100, 1)]
    public void Dudewicz_Dalal_errs_at_its_nominal_rate(int k, int firstStage, double bestSd) =>
        Run(Options.Using("dudewicz-dalal", ("first_stage", firstStage)), k, 4000, bestSd).AssertErrorNear(0.1);

    [Theory]
    [InlineData(2, "5", "exact", 2)]
    [InlineData(10, "auto", "exact", 0.5)]
    [InlineData(10, "10", "simple", 2)]
    public void Rinott_keeps_its_guarantee(int k, string firstStage, string constant, double bestSd) =>
        Run(Options.Using("rinott", ("first_stage", firstStage), ("constant", constant)), k, 2000, bestSd)
            .AssertErrorAtMost(0.1);

    [Theory]
    [InlineData("exact", 5.79533)]
    [InlineData("simple", 5.95452)]
    public void Rinott_sizes_each_system_by_its_first_stage(string constant, double h)
    {
        var study = Study(
            Options.Using("rinott", ("first_stage", 5), ("constant", constant)) with
            {
                Confidence = 0.95,
            },
            10,
            bestSd: 0.1
        );
        var selection = new Selection(study);
        using var simulator = study.Model.CreateSimulator(new());
        var loop = new PlainLoop(selection, simulator);
        loop.Step();
        Summary[] first = [.. selection.State.Summaries];
        loop.Finish();

        Assert.Equal(
            first.Select(summary => Math.Max(5, (long)Math.Ceiling(h * h * summary.Variance / 0.25))),
            selection.State.Summaries.ToArray().Select(summary => summary.N)
        );
    }

    [Theory]
    [InlineData("rinott")]
    [InlineData("dudewicz-dalal")]
    public void A_coin_toss_needs_no_second_stage_to_speak_of(string procedure)
    {
        var result = Result(Study(Options.Using(procedure) with { Confidence = 0.5 }, 2));
        Assert.InRange(result.Replications, 40, 42);
        Assert.InRange(result.Selected[0].Estimate!.Value, -1, 2);
    }

    [Theory]
    [InlineData(2, 0.5)]
    [InlineData(2, 0.95)]
    [InlineData(1000, 0.95)]
    [InlineData(5_000_000, 0.9999)]
    public void The_automatic_first_stage_minimises_the_asymptotic_constant(int k, double confidence) =>
        Assert.Equal(
            Enumerable.Range(2, 200).MinBy(n0 => Asymptotics.DudewiczDalal(k, n0, confidence)),
            Asymptotics.BestFirstStage(k, confidence)
        );

    [Fact]
    public void Asymptotic_forms_follow_the_theorems()
    {
        // ln 22,026 = 10, to five digits; ln 100/ln 10,000 = 1/2.
        const int K = 22_027;
        Assert.Equal(Math.Sqrt(20), Asymptotics.Bechhofer(K, 1), 1e-4);
        Assert.Equal(
            1 + Math.Sqrt(0.5),
            Asymptotics.Bechhofer(10_100, 100) / Asymptotics.Bechhofer(10_100, 10_099),
            1e-12
        );
        Assert.Equal(Math.Sqrt(20), Asymptotics.WithKnownVariances(K).DudewiczDalal, 1e-4);
        Assert.Equal(Math.Sqrt(40), Asymptotics.WithKnownVariances(K).Rinott, 1e-4);
        Assert.Equal(Math.Sqrt(20 * Math.E), Asymptotics.AtBestFirstStage(K), 1e-4);
    }
}
