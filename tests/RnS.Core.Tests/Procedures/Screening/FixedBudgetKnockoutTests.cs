using CsCheck;
using RnS.Engine;
using static RnS.Core.Tests.Procedures.Normal.Slippage;

namespace RnS.Core.Tests.Procedures.Screening;

public sealed class FixedBudgetKnockoutTests
{
    private static readonly SelectionOptions Plain = Options.Using("fbkt");

    [Fact]
    public void Any_budget_that_is_accepted_is_spent_exactly_in_a_round_for_each_halving() =>
        Gen.Select(Gen.Int[2, 70], Gen.Int[0, 2], Gen.OneOf(Gen.Int[0, 5], Gen.Int[0, 2000]))
            .Check(
                drawn =>
                {
                    var (k, seeding, spare) = drawn;
                    var least = (k * seeding) + (2 * (k - 1));
                    var options = Options.Using("fbkt", ("first_stage", seeding)) with { Budget = least + spare };
                    var result = Result(Synthetic.Study(options, k, (i, _) => i * 37 % 71));

                    Assert.Equal((SelectionStatus.Selected, least + spare), (result.Status, result.Replications));
                    Assert.Equal((int)Math.Ceiling(Math.Log2(k)) + Math.Sign(seeding), result.Rounds);
                    Assert.Equal(Enumerable.Range(0, k).Max(i => i * 37 % 71), result.Selected[0].Estimate);
                    Assert.Contains("too small", Refusal(options with { Budget = least - 1 }, k));
                },
                cases: 200
            );

    /// <summary>
    /// With four systems the rounds weigh 2/3 and 8/9, so 142 replications are 15 each and then 41 each. The best wins
    /// a round with chance Φ(δ√(n/2)), independently, because only that round's replications count.
    /// </summary>
    [Fact]
    public void The_chance_of_a_correct_selection_is_that_of_independent_matches()
    {
        var options = Plain with { Budget = 142, Delta = 0.2 };
        Assert.Equal(
            [15, 15, 56, 56],
            PlainLoop.Run(Study(options, 4)).State.Summaries.ToArray().Select(summary => summary.N).Order()
        );

        static double Wins(int n) => MathNet.Numerics.Distributions.Normal.CDF(0, 1, 0.2 * Math.Sqrt(n / 2.0));
        Run(options, 4, 20_000).AssertErrorNear(1 - (Wins(15) * Wins(41)));
    }

    /// <summary>By name, the two best meet in the first round.</summary>
    [Theory]
    [InlineData(0, false)]
    [InlineData(1, true)]
    public void Seeding_keeps_the_two_best_apart_until_the_final(int seeding, bool meetInFinal)
    {
        double[] means = [9, 1, 2, 8];
        var state = PlainLoop
            .Run(
                Synthetic.Study(Options.Using("fbkt", ("first_stage", seeding)) with { Budget = 144 }, 4, (i, _) =>
                    means[i]
                )
            )
            .State;
        Assert.Equal(meetInFinal, state[3].N == state[0].N);
    }
}
