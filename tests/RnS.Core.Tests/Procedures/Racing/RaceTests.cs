using RnS.Engine;
using RnS.Procedures.Racing;
using RnS.Results;

namespace RnS.Core.Tests.Procedures.Racing;

public sealed class RaceTests
{
    private static readonly SelectionOptions Race = Known.Options("race") with { Delta = 0.1 };

    [Theory]
    [InlineData(10, false, 1, true)]
    [InlineData(11, false, 1, false)]
    [InlineData(11, true, 1, true)]
    [InlineData(5, true, 2, false)]
    public void The_form_follows_from_the_question_alone(int k, bool common, int top, bool isPaired) =>
        Assert.Equal(
            isPaired,
            Synthetic.Study(Race with { CommonRandomNumbers = common, Top = top }, k, (_, _) => 0).Procedure
                is PairedRace
        );

    [Theory]
    [InlineData("paired")]
    [InlineData("unpaired")]
    public void A_system_is_constant_after_a_hundred_identical_values_and_the_result_says_so(string form)
    {
        var selection = PlainLoop.Run(Synthetic.Study(Race.Using("race", ("form", form)), 3, (i, _) => 2 + i));

        Assert.All(selection.State.Summaries.ToArray(), summary => Assert.InRange(summary.N, 100, 200));
        Assert.Equal("s0000002", selection.Result().Selected[0].Name);
        Assert.Contains("same value in every replication", Assert.Single(selection.Result().Warnings));
    }

    /// <summary>After n zeros, an event of chance ln(20)/n is still not ruled out at 95%.</summary>
    [Theory]
    [InlineData("paired", 0.001)]
    [InlineData("unpaired", 0.001)]
    [InlineData("unpaired", 1e-9)]
    public void Nothing_but_zeros_ends_with_a_gap_that_allows_for_a_rare_event(string form, double delta)
    {
        var result = PlainLoop
            .Run(Synthetic.Study(Race.Using("race", ("form", form)) with { Delta = delta }, 3, (_, _) => 0))
            .Result();
        Assert.InRange(
            result.Guarantee.CertifiedGap!.Value,
            Math.Min(delta / 10, Math.Log(20) / result.Selected[0].N),
            delta
        );
    }

    [Theory]
    [InlineData("normal", false)]
    [InlineData("exponential", true)]
    public void Only_skewed_outputs_bring_a_warning(string family, bool warns)
    {
        var systems = Enumerable
            .Range(0, 40)
            .Select(i => family == "normal" ? Known.Normal(1 + (0.01 * i)) : Known.Of(family, 1 + (0.01 * i)));
        Assert.Equal(
            warns,
            PlainLoop.Run(Known.Study(Race, systems)).Result().Warnings.Any(warning => warning.Contains("skewed"))
        );
    }

    [Fact]
    public void Every_round_is_as_wide_as_min_round_asks()
    {
        var selection = new Selection(
            Synthetic.Study(Race.Using("race", ("min_round", 500)), 20, (i, random) =>
                (0.02 * i) + Synthetic.Normal(random)
            )
        );
        var loop = new PlainLoop(selection, selection.Study.Model.CreateSimulator(new()));
        var widths = new List<long>();
        for (loop.Step(); selection.Advance(); loop.Step())
        {
            widths.Add(selection.Orders.Sum(order => order.Target - selection.State[order.System].N));
        }

        Assert.InRange(widths.Min(), 500, 520);
    }

    [Fact]
    public void On_two_systems_it_costs_no_more_than_rinott()
    {
        static double Cost(string procedure) =>
            Trials
                .Run(Known.Study(Race.Using(procedure), Known.Normal(0), Known.Normal(0.1001)), 1000, i => i == 1)
                .AssertErrorAtMost(0.05)
                .MeanReplications;
        Assert.True(Cost("race") <= Cost("rinott"));
    }
}
