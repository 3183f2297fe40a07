using RnS.Engine;
using RnS.Results;
using RnS.Statistics;

namespace RnS.Core.Tests.Procedures.Racing;

/// <summary>One system owes much of its mean to a value that its first stage usually lacks. The last system alone is a good pick.</summary>
public sealed class HiddenJumpTests
{
    private const double Alpha = 0.05;
    private static readonly SelectionOptions Race = Known.Options("race") with { Delta = 0.1 };

    [Fact]
    public void A_noisy_leader_does_not_hide_that_its_paired_rival_has_not_varied() =>
        AssertHolds(Race, 2, (i, random) => i == 1 ? Jump(random, 0.05, 10) : 0.3 + (0.1 * Synthetic.Normal(random)));

    [Fact]
    public void A_noisy_rival_does_not_hide_that_its_paired_leader_has_not_varied() =>
        AssertHolds(Race with { Goal = Goal.Minimize }, 2, (i, random) =>
            i == 0 ? Jump(random, 0.05, 10) : 0.3 + (0.1 * Synthetic.Normal(random))
        );

    [Theory]
    [InlineData("race")]
    [InlineData("kn")]
    public void Rounding_does_not_pass_for_noise_in_paired_differences(string procedure) =>
        AssertHolds(Race.Using(procedure) with { CommonRandomNumbers = true }, 2, (i, random) =>
            (10 * random.NextDouble()) + (i == 1 ? Jump(random, 0.05, 10) : 0.3)
        );

    [Theory]
    [InlineData(2)]
    [InlineData(12)]
    public void A_system_that_has_shown_only_zeros_is_not_taken_for_binary_like_the_rest(int k) =>
        AssertHolds(Race with { Delta = 0.2 }, k, (i, random) => i == k - 1 ? Jump(random, 0.1, 8) : random.Next(2));

    [Theory]
    [InlineData(2)]
    [InlineData(12)]
    public void A_delta_above_one_is_not_met_by_a_first_stage_of_zeros_and_ones(int k) =>
        AssertHolds(Race with { Delta = 2 }, k, (i, random) =>
            random.Next(2) + (i == k - 1 ? Jump(random, 0.08, 30) : 0)
        );

    /// <summary>Nineteen zeros and a small wait look like a precise mean near zero.</summary>
    [Theory]
    [InlineData("paired")]
    [InlineData("unpaired")]
    public void One_small_value_among_zeros_does_not_close_a_system(string form)
    {
        var study = Synthetic.Study(Race.Using("race", ("form", form)), 2, (_, _) => 0);
        var selection = new Selection(study);
        double[][] values =
        [
            [.. Enumerable.Range(0, 20).Select(j => 5 + (0.01 * (j % 3)))],
            [0.01, .. new double[19]],
        ];
        for (var i = 0; i < 2; i++)
        {
            selection.State.Record(i, Summary.Of(values[i]), values[i]);
        }

        Assert.Equal(double.PositiveInfinity, study.Procedure.Assess(selection.State).CertifiedGap);
    }

    [Fact]
    public void A_paired_difference_that_never_varied_brings_a_warning()
    {
        var result = PlainLoop
            .Run(
                Synthetic.Study(Race with { CommonRandomNumbers = true }, 2, (i, random) =>
                    (0.3 * i) + random.NextDouble()
                )
            )
            .Result();
        Assert.Contains("by the same amount", Assert.Single(result.Warnings));
    }

    /// <summary>The rivals are ten standard deviations behind, so only the leader's hundred identical values are needed.</summary>
    [Fact]
    public void A_constant_leader_is_proved_before_its_rivals_are_refined()
    {
        var study = Synthetic.Study(Race with { Delta = 0.01 }, 12, (i, random) =>
            i == 11 ? 10 : Synthetic.Normal(random)
        );
        Assert.InRange(Trials.Run(study, 20, i => i == 11).AssertErrorAtMost(Alpha).MeanReplications, 100, 12 * 100);
    }

    private static double Jump(Random random, double chance, double size) => random.NextDouble() < chance ? size : 0;

    private static void AssertHolds(SelectionOptions options, int k, Func<int, Random, double> draw) =>
        Trials.Run(Synthetic.Study(options, k, draw), 100, i => i == k - 1).AssertErrorAtMost(Alpha);
}
