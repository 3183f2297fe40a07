using RnS.Engine;
using RnS.Results;

namespace RnS.Core.Tests.Results;

public sealed class VerdictTests
{
    [Theory]
    [InlineData("race", null, "With 95% confidence, its true mean is within 0.2 of the best")]
    [InlineData("race", 200L, "The guarantee was NOT reached. So far, with 95% confidence")]
    [InlineData("race", 8L, "NOT reached, and nothing can be certified")]
    [InlineData("rinott", null, "provided that the best truly leads the rest by 0.2")]
    [InlineData("parallel-stopping", null, "proved only in a limit")]
    [InlineData("awd", 200L, "There is no guarantee")]
    public void The_promise_says_only_what_holds(string procedure, long? budget, string words)
    {
        var study = Known.Study(
            Known.Options(procedure) with
            {
                Delta = 0.2,
                Budget = budget,
            },
            Known.Normal(0),
            Known.Normal(0),
            Known.Normal(0.05)
        );
        Assert.Contains(words, Verdict.Promise(PlainLoop.Run(study).Result()));
    }

    [Fact]
    public void A_certified_gap_is_never_rounded_down()
    {
        var result = PlainLoop
            .Run(
                Known.Study(Known.Options("race") with { Delta = 0.1, Budget = 100 }, Known.Normal(0), Known.Normal(0))
            )
            .Result();
        Assert.Contains(
            "within 0.124 of",
            Verdict.Promise(result with { Guarantee = result.Guarantee with { CertifiedGap = 0.12301 } })
        );
    }

    [Theory]
    [InlineData(Goal.Maximize)]
    [InlineData(Goal.Minimize)]
    public void A_rival_with_a_better_estimate_than_the_pick_is_explained(Goal goal)
    {
        var result = PlainLoop
            .Run(Known.Study(Known.Options("race") with { Delta = 0.5, Goal = goal }, Known.Normal(0), Known.Normal(9)))
            .Result();
        Assert.Null(Verdict.Outranked(result));
        Assert.StartsWith(
            $"{result.Selected[0].Name} has a better estimate",
            Verdict.Outranked(result with { Selected = result.Rivals, Rivals = result.Selected })
        );
    }
}
