using RnS.Engine;
using RnS.Procedures.Regimes;
using RnS.Results;

namespace RnS.Core.Tests.Procedures.Regimes;

public sealed class SingleStageTests
{
    /// <summary>
    /// Standard deviations 1 and 3 at δ = 0.1 give c·(4, 12), c·(10, 10) and c·(2, 18), where c is 100z² = 270.55
    /// or 200 ln 20 = 599.15. For normal outputs the large regime equals the moderate one, but for the halfway point of
    /// its independent sizes.
    /// </summary>
    [Theory]
    [InlineData("clt", "optimal", 1083, 3247)]
    [InlineData("clt", "equal", 2706, 2706)]
    [InlineData("clt", "independent", 542, 4870)]
    [InlineData("moderate", "optimal", 2397, 7190)]
    [InlineData("moderate", "equal", 5992, 5992)]
    [InlineData("moderate", "independent", 1199, 10_785)]
    [InlineData("large", "optimal", 2397, 7190)]
    [InlineData("large", "equal", 5992, 5992)]
    [InlineData("large", "independent", 2397, 21_570)]
    public void Sizes_follow_the_closed_forms_for_normal_outputs(
        string regime,
        string allocation,
        long first,
        long second
    ) =>
        Assert.Equal(
            [first, second],
            SingleStage.Sizes(
                Known.Study(Options(regime, allocation, 0.1), Known.Normal(0.1), Known.Normal(0, 3)).Problem
            )
        );

    /// <summary>z² = 3.84146 at α/2, and the worst pair has variances 4 and 9.</summary>
    [Fact]
    public void More_systems_share_alpha_and_are_sized_by_the_worst_pair() =>
        Assert.Equal(
            [4994, 4994, 4994],
            SingleStage.Sizes(
                Known
                    .Study(Options("clt", "equal", 0.1), Known.Normal(1), Known.Normal(0, 3), Known.Normal(0, 2))
                    .Problem
            )
        );

    [Theory]
    [InlineData("optimal")]
    [InlineData("equal")]
    [InlineData("independent")]
    public void The_clt_regime_is_exact_for_two_normal_systems(string allocation) =>
        Trials
            .Run(Known.Study(Options("clt", allocation, 0.5), Known.Normal(0.5), Known.Normal(0, 2)), 3000, i => i == 0)
            .AssertErrorNear(0.05);

    [Theory]
    [InlineData("clt")]
    [InlineData("moderate")]
    [InlineData("large")]
    public void Each_regime_holds_under_slippage_with_unequal_variances(string regime) =>
        Trials
            .Run(
                Known.Study(
                    Options(regime, "optimal", 0.5),
                    Enumerable.Range(0, 5).Select(i => Known.Normal(i == 4 ? 0.5 : 0, 1 + (0.25 * i)))
                ),
                600,
                i => i == 4
            )
            .AssertErrorAtMost(0.05);

    /// <summary>The clt regime errs in a tenth of the trials here.</summary>
    [Theory]
    [InlineData("optimal")]
    [InlineData("independent")]
    public void The_large_regime_holds_on_very_skewed_outputs(string allocation)
    {
        var study = Known.Study(
            Options("large", allocation, 0.007) with
            {
                Confidence = 0.99,
            },
            Known.Of("bernoulli", 0.001),
            Known.Of("constant", 0.008)
        );

        Trials.RunAndAssertErrorAtMost(study, 0.01, i => i == 1);
        Assert.Equal(GuaranteeKind.GoodSelection, PlainLoop.Run(study).Result().Guarantee.Kind);
    }

    [Fact]
    public void A_probability_is_sized_as_a_Bernoulli_mean()
    {
        var options = Options("large", "optimal", 0.05) with { Goal = Goal.Minimize };

        Assert.Equal(
            SingleStage.Sizes(
                Known.Study(options, Known.Of("bernoulli", Math.Exp(-2)), Known.Of("bernoulli", Math.Exp(-1))).Problem
            ),
            SingleStage.Sizes(
                Known
                    .Study(
                        options with
                        {
                            Measure = Measure.ProbabilityAbove(2),
                        },
                        Known.Of("exponential", 1),
                        Known.Of("exponential", 2)
                    )
                    .Problem
            )
        );
    }

    [Fact]
    public void It_refuses_laws_that_are_unknown_or_too_heavy()
    {
        AssertRefused("does not state", () =>
            Synthetic.Study(Options("clt", "equal", 0.1), 2, (_, random) => random.NextDouble())
        );
        AssertRefused("finite variances", () =>
            Known.Study(Options("clt", "equal", 0.1), Known.Pareto(1, 1.5), Known.Normal(0))
        );
        AssertRefused("light tails", () =>
            Known.Study(Options("large", "optimal", 0.1), Known.Pareto(1, 3), Known.Normal(9))
        );
        AssertRefused("at most 10,000", () =>
            Known.Study(Options("large", "equal", 0.1), Enumerable.Repeat(Known.Normal(0), 10_001))
        );
    }

    private static void AssertRefused(string reason, Func<Study> build) =>
        Assert.Contains(reason, Assert.Throws<InvalidInputException>(build).Message, StringComparison.Ordinal);

    private static SelectionOptions Options(string regime, string allocation, double delta) =>
        Known.Options("single-stage", $"regime={regime} allocation={allocation}") with
        {
            Delta = delta,
        };
}
