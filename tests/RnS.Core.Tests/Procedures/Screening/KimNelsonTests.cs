using RnS.Engine;
using RnS.Models.Distributions;
using RnS.Statistics;
using static RnS.Core.Tests.Procedures.Normal.Slippage;

namespace RnS.Core.Tests.Procedures.Screening;

public sealed class KimNelsonTests
{
    [Theory]
    [InlineData(2, 0, 1)]
    [InlineData(2, 1, 3)]
    [InlineData(10, 0.1, 2)]
    [InlineData(10, 0.1, 0.3)]
    public void Kn_keeps_its_guarantee(int k, double growth, double bestSd) =>
        Run(Options.Using("kn", ("first_stage", 5), ("growth", growth)), k, 2000, bestSd).AssertErrorAtMost(0.1);

    [Theory]
    [InlineData(9, 2, 2)]
    [InlineData(30, 4, 0.3)]
    public void Kt_keeps_its_guarantee(int k, int groupSize, double bestSd) =>
        Run(Options.Using("kt", ("first_stage", 10), ("group_size", groupSize)), k, 1000, bestSd)
            .AssertErrorAtMost(0.1);

    [Theory]
    [InlineData("kn")]
    [InlineData("kt")]
    public void Common_random_numbers_keep_the_guarantee_and_cut_the_cost(string procedure)
    {
        var options = Options.Using(procedure, procedure == "kt" ? ("group_size", 3) : ("first_stage", 20)) with
        {
            Delta = 0.15,
        };
        var systems = Enumerable
            .Range(0, 9)
            .Select(i => new SimulatedSystem(
                $"s{i}",
                ("family", "normal"),
                ("mean", i == 8 ? 0.15 : 0),
                ("sd", 1 + (i / 40.0))
            ));
        Trials Repeat(bool common, int trials) =>
            Trials.Run(
                new(options with { CommonRandomNumbers = common }, systems, new DistributionModel(0.9)),
                trials,
                i => i == 8
            );

        Assert.InRange(
            Repeat(common: true, 1000).AssertErrorAtMost(0.1).MeanReplications
                / Repeat(common: false, 100).MeanReplications,
            0.05,
            0.25
        );
    }

    /// <summary>
    /// Replays the paper's algorithm box on the run's own values, and expects each system to end at the same count.
    /// </summary>
    [Fact]
    public void Without_growth_kn_is_the_fully_sequential_procedure()
    {
        const int K = 7,
            N0 = 10;
        const double Delta = 0.5;
        var h2 = (N0 - 1) * (Math.Pow(2 * 0.1 / (K - 1), -2.0 / (N0 - 1)) - 1);
        var study = Study(Options.Using("kn", ("first_stage", N0), ("growth", 0)), K, bestSd: 2);
        for (var trial = 0; trial < 20; trial++)
        {
            var state = PlainLoop.Run(study, trial).State;
            var x = Enumerable.Range(0, K).Select(i => state.Values(i).ToArray()).ToArray();
            double S2(int i, int j) => Summary.Of([.. x[i].Zip(x[j], (a, b) => a - b).Take(N0)]).Variance;
            var alive = Enumerable.Range(0, K).ToList();
            var counts = new int[K];
            for (var t = N0; alive.Count > 1; t++)
            {
                alive.ForEach(i => counts[i] = t);
                alive = alive.FindAll(i =>
                    !alive.Exists(j =>
                        x[j][..t].Sum() - x[i][..t].Sum() > Math.Max(0, (h2 * S2(i, j) / (2 * Delta)) - (Delta * t / 2))
                    )
                );
            }

            Assert.Equal(counts, x.Select(values => values.Length));
            Assert.Equal(alive, study.Procedure.Assess(state).Selected);
        }
    }

    /// <summary>With gaps this wide, every match ends at its first stage: 400 systems, then 20 winners.</summary>
    [Fact]
    public void Kt_plays_a_levels_matches_in_one_round_and_each_level_afresh()
    {
        var result = Result(
            Synthetic.Study(Options.Using("kt"), 400, (i, random) => (1000 * i) + Synthetic.Normal(random))
        );
        Assert.Equal(
            ("s0000399", 40, 20 * (400 + 20), 2),
            (result.Selected[0].Name, result.Selected[0].N, result.Replications, result.Rounds)
        );
    }

    [Fact]
    public void Kt_runs_a_field_that_kn_refuses()
    {
        const int K = 57_624;
        Assert.Contains("at most 5,000 systems", Refusal(Options.Using("kn"), K));
        var result = Result(
            Synthetic.Study(Options.Using("kt"), K, (i, random) =>
                (i == 31_415 ? 1 : -i / 1000.0) + Synthetic.Normal(random)
            )
        );
        Assert.Equal("s0031415", result.Selected[0].Name);
        Assert.InRange(result.Rounds, 4, 200);
    }
}
