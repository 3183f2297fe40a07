using RnS.Engine;
using RnS.Statistics;
using RnS.Statistics.Constants;
using static RnS.Core.Tests.Procedures.Normal.Slippage;

namespace RnS.Core.Tests.Procedures.Screening;

public sealed class ScreenAndFinishTests
{
    private static SelectionOptions Short(string procedure) =>
        procedure == "gsp"
            ? Options.Using("gsp", ("first_stage", 10), ("batch", 5), ("batches", 4))
            : Options.Using(procedure, ("first_stage", 10));

    [Theory]
    [InlineData("nsgs", 2, 2)]
    [InlineData("nsgs", 10, 0.3)]
    [InlineData("gsp", 2, 2)]
    [InlineData("gsp", 10, 0.3)]
    public void The_guarantee_holds_under_slippage(string procedure, int k, double bestSd) =>
        Run(Short(procedure), k, 2000, bestSd).AssertErrorAtMost(0.1);

    /// <summary>
    /// Steady rivals just inside δ may screen out the noisy best and then lose to those just outside it.
    /// </summary>
    [Theory]
    [InlineData("nsgs")]
    [InlineData("gsp")]
    public void The_selection_is_good_when_the_best_does_not_lead_by_delta(string procedure)
    {
        var study = Synthetic.Study(Short(procedure), 8, (i, random) => i switch
            {
                7 => 2 * Synthetic.Normal(random),
                >= 5 => -0.49 + (0.1 * Synthetic.Normal(random)),
                _ => -0.501 + Synthetic.Normal(random),
            });
        Trials.Run(study, 2000, i => i >= 5).AssertErrorAtMost(0.1);
    }

    /// <summary>
    /// Follows the paper's rule over all pairs beside the procedure, round by round. Both constants have reference
    /// values of their own.
    /// </summary>
    [Theory]
    [InlineData("gsp")]
    [InlineData("nsgs")]
    public void Each_round_orders_what_the_paper_does(string procedure)
    {
        const double Delta = 0.1;
        var eta = ChiSquareConstants.GspEta(10, 20, 0.025);
        var h = ChiSquareConstants.Rinott(10, 20, 0.025);
        var t = MathNet.Numerics.Distributions.StudentT.InvCDF(0, 1, 19, Math.Pow(0.975, 1.0 / 9));
        var study = Synthetic.Study(
            Options.Using(procedure, ("first_stage", 20)) with
            {
                Confidence = 0.95,
                Delta = Delta,
            },
            10,
            (i, random) => (-0.02 * i * i) + ((0.5 + (i % 3 * 0.5)) * Synthetic.Normal(random))
        );
        using var simulator = study.Model.CreateSimulator(new());
        for (var trial = 0; trial < 20; trial++)
        {
            var selection = new Selection(study, trial);
            var loop = new PlainLoop(selection, simulator);
            var state = selection.State;
            var alive = Enumerable.Range(0, 10).ToList();
            loop.Step();
            Summary[] first = [.. state.Summaries];
            long N(int i, int r) =>
                20 + (r * (long)Math.Ceiling(100 * first[i].Sd / first.Average(summary => summary.Sd)));
            double Tau(int i, int j, int r) => 1 / ((first[i].Variance / N(i, r)) + (first[j].Variance / N(j, r)));
            var last = procedure == "gsp" ? 10 : 0;
            for (var r = 0; r <= last; r++)
            {
                double Allowance(int i, int j) =>
                    procedure == "gsp"
                        ? eta * Math.Sqrt(19 * Tau(i, j, last)) / Tau(i, j, r)
                        : t / Math.Sqrt(Tau(i, j, 0));
                alive = alive.FindAll(i => !alive.Exists(j => state[j].Mean - state[i].Mean > Allowance(i, j)));
                var expected = state.Summaries.ToArray().Select(summary => summary.N).ToList();
                foreach (var i in alive.Count > 1 ? alive : [])
                {
                    var finalSize = (long)Math.Ceiling(h * h * first[i].Variance / (Delta * Delta));
                    expected[i] = r < last ? N(i, r + 1) : Math.Max(expected[i], finalSize);
                }

                loop.Step();
                Assert.Equal(expected, state.Summaries.ToArray().Select(summary => summary.N));
            }

            Assert.False(loop.Step());
            Assert.Equal(alive.MaxBy(i => state[i].Mean), study.Procedure.Assess(state).Selected[0]);
        }
    }

    /// <summary>All pairs of this many systems would be 10¹⁰ comparisons.</summary>
    [Theory]
    [InlineData("nsgs")]
    [InlineData("gsp")]
    public void A_large_field_is_screened_down_to_its_few_contenders(string procedure)
    {
        const int K = 100_000;
        var result = Result(
            Synthetic.Study(Options.Using(procedure, ("first_stage", 15)), K, (i, random) =>
                (i == 777 ? 1 : -i / 10.0) + Synthetic.Normal(random)
            )
        );
        Assert.Equal("s0000777", result.Selected[0].Name);
        Assert.InRange(result.Replications, 15 * K, 18 * K);
    }
}
