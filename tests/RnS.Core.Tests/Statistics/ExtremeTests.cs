using CsCheck;
using RnS.Statistics;

namespace RnS.Core.Tests.Statistics;

public sealed class ExtremeTests
{
    private static readonly Gen<double[]> Samples = Gen.OneOf(
        Gen.Double[-10, 10],
        Gen.Const(0.0),
        Gen.Const(1e4)
    ).Array[1, 80];

    /// <summary>The other values are −1 and 1 in turn, so their mean is 0 and their variance 20/19.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(20)]
    public void A_far_value_is_a_surprise_wherever_it_comes(int place)
    {
        var values = Enumerable.Range(0, 20).Select(i => i % 2 == 0 ? -1.0 : 1).ToList();
        values.Insert(place, 100);

        var summary = Summary.Of([.. values]);

        Assert.InRange(summary.High.SurpriseSize, 100 - 1e-9, 100.25);
        Assert.Equal(100 / Math.Sqrt(20.0 / 19) / (4 + (60.0 / 17)), summary.High.SurpriseScore, 1e-9);
        Assert.Equal(new(1), summary.Low);
    }

    [Fact]
    public void Any_change_after_equal_values_is_a_surprise_beyond_measure() =>
        Assert.Equal(double.PositiveInfinity, Summary.Of([3, 3, 3, 3, 2.9]).Low.SurpriseScore);

    [Fact]
    public void A_summary_has_the_extremes_and_steps_of_its_values() =>
        Samples.Check(
            values =>
            {
                var summary = Summary.Of(values);
                var steps = values.Zip(values.Skip(1), (before, after) => after - before).ToList();

                Assert.Equal((values.Max(), -values.Min()), (summary.High.Value, summary.Low.Value));
                Assert.Equal(steps.Sum(step => step * step), summary.SquaredSteps);
                Assert.Equal(steps.Count(step => step == 0), summary.Repeats);
                Assert.Equal(summary, Summary.FromNumbers(summary.ToNumbers()));
                Assert.Equal(
                    summary.Negated(),
                    Summary.Of([.. values.Select(x => -x)]) with
                    {
                        Traits = summary.Traits,
                    }
                );
            },
            cases: 300
        );

    [Fact]
    public void The_extremes_that_moments_imply_lie_within_the_sample() =>
        Samples.Check(
            values =>
            {
                var (n, mean, m2, m3, traits) = Summary.Of(values);

                var implied = Summary.OfMoments(n, mean, m2, m3, traits);

                Assert.InRange(implied.High.Value, mean, values.Max() + 1e-6);
                Assert.InRange(-implied.Low.Value, values.Min() - 1e-6, mean);
            },
            cases: 300
        );

    [Fact]
    public void The_moments_of_one_penalty_in_a_hundred_betray_it()
    {
        var (n, mean, m2, m3, traits) = Summary.Of([-1000, .. Enumerable.Range(0, 99).Select(i => 5 * Math.Sin(i))]);

        Assert.Equal(990, Summary.OfMoments(n, mean, m2, m3, traits).Low.SurpriseSize, 5.0);
    }
}
