using RnS.Engine;
using static RnS.Core.Tests.Procedures.Normal.Slippage;

namespace RnS.Core.Tests.Procedures.Normal;

public sealed class FlatOutputsTests
{
    public static TheoryData<string> NormalTheory => ["rinott", "dudewicz-dalal", "nsgs", "gsp", "kn", "kt"];

    public static TheoryData<string> Guarded => [.. NormalTheory, "bootstrap"];

    /// <summary>
    /// Unguarded, a first stage of 100 shows no event six times in ten, and the first name wins the tie.
    /// </summary>
    [Theory]
    [MemberData(nameof(Guarded))]
    public void Rare_events_are_sampled_until_they_show(string procedure)
    {
        var options = Options.Using(procedure) with { Delta = 0.004, Measure = Measure.ProbabilityAbove(0) };
        double[] chances = [0.0005, 0.0045];
        var study = Synthetic.Study(options, 2, (i, random) => random.NextDouble() < chances[i] ? 1 : 0);

        Trials.RunAndAssertErrorAtMost(study, 0.1, i => i == 1);
    }

    /// <summary>The two systems agree in all but one replication in 250.</summary>
    [Theory]
    [InlineData("kn")]
    [InlineData("bootstrap")]
    public void Common_random_numbers_do_not_hide_a_rare_difference(string procedure)
    {
        var options = Options.Using(procedure) with { Delta = 0.004, CommonRandomNumbers = true };
        var study = Synthetic.Study(options, 2, (i, random) => random.NextDouble() < 0.3 + (0.004 * i) ? 1 : 0);

        Trials.RunAndAssertErrorAtMost(study, 0.1, i => i == 1);
    }

    [Theory]
    [MemberData(nameof(NormalTheory))]
    public void Outputs_that_cannot_be_normal_are_said_to_be_so(string procedure)
    {
        var options = Options.Using(procedure);
        Assert.Contains(
            "0 or 1",
            Result(Synthetic.Study(options, 3, (_, random) => random.Next(2))).Guarantee.Withdrawn
        );
        Assert.Contains(
            "did not vary",
            Result(Synthetic.Study(options, 3, (i, random) => i == 0 ? 0.25 : Synthetic.Normal(random))).Warnings[0]
        );
        Assert.Empty(Result(Study(options, 3)).Warnings);
    }

    [Theory]
    [MemberData(nameof(Guarded))]
    public void A_constant_is_believed_after_a_hundred_values_and_a_tie_goes_to_the_first_name(string procedure)
    {
        var study = Synthetic.Study(Options.Using(procedure), 3, (i, _) => i == 0 ? 1e9 : 1e9 + 1);
        var state = PlainLoop.Run(study).State;
        Assert.Equal([1], study.Procedure.Assess(state).Selected);
        Assert.All(state.Summaries.ToArray(), summary => Assert.InRange(summary.N, 100, 111));
    }
}
