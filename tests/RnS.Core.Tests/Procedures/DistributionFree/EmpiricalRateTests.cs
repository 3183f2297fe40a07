using RnS.Engine;
using RnS.Procedures.DistributionFree;
using RnS.Results;

namespace RnS.Core.Tests.Procedures.DistributionFree;

public sealed class EmpiricalRateTests
{
    /// <summary>
    /// For values ±1 with shares p and q, the rate is −ln 2√(pq). With zeros and one sign, it is −ln of the
    /// zeros' share.
    /// </summary>
    [Theory]
    [InlineData(0.143841036, new[] { 1.0, 1, 1, -1 })]
    [InlineData(0.143841036, new[] { -5e-9, -5e-9, -5e-9, 5e-9 })]
    [InlineData(1.386294361, new[] { 2.0, 1, 3, 0 })]
    [InlineData(0, new[] { 1.0, -1, 2, -2 })]
    [InlineData(double.PositiveInfinity, new[] { -1.0, -2, -3, -4 })]
    public void The_estimated_rate_follows_its_closed_forms(double rate, double[] values) =>
        Assert.Equal(rate, EmpiricalRate.Rate(values), 8);

    /// <summary>
    /// The paper's example in §3: the difference is +1 with chance 0.55, and otherwise −1. The sizes are nominally
    /// enough when c1·c2 = 1.
    /// </summary>
    [Theory]
    [InlineData("form=two-phase")]
    [InlineData("form=two-phase c1=10 c2=0.1")]
    [InlineData("form=sequential")]
    public void It_misses_its_confidence_and_says_so(string settings)
    {
        static double Toss(Random random) => random.NextDouble() < 0.55 ? 1 : -1;
        var options = Known.Options("empirical-rate", settings) with { Delta = 0.1 };
        var study = Synthetic.Study(options, 2, (i, random) => i == 0 ? Toss(random) : 0);

        var trials = Trials.Run(study, 1000, i => i == 0);
        var result = PlainLoop.Run(study).Result();

        Assert.Throws<InvalidOperationException>(() => trials.AssertErrorAtMost(0.05));
        Assert.Equal((GuaranteeKind.None, false), (result.Guarantee.Kind, result.Guarantee.Met));
        Assert.Contains("pick wrongly", result.Warnings[0], StringComparison.Ordinal);
    }

    /// <summary>Four differences with a rate of 0.143841 ask for ⌈4/0.143841⌉ = 28 fresh ones.</summary>
    [Fact]
    public void The_second_phase_is_sized_by_the_first_and_decides_alone()
    {
        var firstPhase = new Queue<double>([100, 100, 100, -100]);
        double NextDifference() => firstPhase.TryDequeue(out var value) ? value : -1;
        var options = Known.Options("empirical-rate", "c1=1.3") with { Delta = 1 };
        var study = Synthetic.Study(options, 2, (i, _) => i == 0 ? NextDifference() : 0);

        var result = PlainLoop.Run(study).Result();

        Assert.Equal((study.Systems[1].Name, 32), (result.Selected[0].Name, result.Selected[0].N));
    }
}
