using RnS.Modelling;

namespace RnS.Models.Tests.Reliability;

public sealed class TimeToFailureTests
{
    private static readonly ModelSource Model = Simulate.Builtin("time-to-failure").Open();

    /// <summary>The expected values come from the chain's generator matrix, by mpmath.</summary>
    [Fact]
    public void The_law_is_that_of_the_Markov_chain()
    {
        var law = Model.Law(Simulate.System("repair_rate=7 failure_rate=2"))!;
        Assert.Equal(
            [2.75, 7.0625, 0.511767327094588, 4.37029578975648, 1.11436064563625],
            [law.Mean, law.Variance, law.AtMost(2), law.Quantile(0.8), law.LogMgf(0.25)],
            (a, b) => Math.Abs(a - b) < 1e-10
        );
        Assert.Equal(21, Model.Truth(Simulate.System("repair_rate=19"), Measure.Mean));
    }

    [Theory]
    [InlineData("repair_rate=19")]
    [InlineData("repair_rate=0.5 failure_rate=2")]
    public void Outputs_follow_the_law(string parameters) =>
        Simulate.AssertFollows(
            Model.Law(Simulate.System(parameters))!,
            Model.Sample(Simulate.System(parameters), 40_000)
        );

    [Fact]
    public void Under_common_random_numbers_faster_repair_never_fails_sooner()
    {
        var slow = Model.Sample(Simulate.System("repair_rate=19"), 1000, common: true);
        var fast = Model.Sample(Simulate.System("repair_rate=20", "b"), 1000, common: true);
        Assert.All(slow.Zip(fast), pair => Assert.True(pair.First <= pair.Second));
        Assert.NotEqual(slow, fast);
    }

    [Fact]
    public void A_replication_that_would_hardly_end_is_refused() =>
        Assert.Equal("repair_rate", Assert.Single(Model.Check(Simulate.System("repair_rate=1e12"))).Key);
}
