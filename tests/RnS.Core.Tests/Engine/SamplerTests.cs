using RnS.Engine;

namespace RnS.Core.Tests.Engine;

public sealed class SamplerTests
{
    [Theory]
    [InlineData(double.NaN, "NaN")]
    [InlineData(double.PositiveInfinity, "Infinity")]
    [InlineData(double.NegativeInfinity, "-Infinity")]
    [InlineData(1e200, "must be smaller")]
    public void A_value_that_cannot_be_averaged_names_its_system_and_replication(double value, string cause)
    {
        var callsOfSecond = 0;
        var study = Synthetic.Study(Known.Options("race") with { Delta = 0.1 }, 3, (i, random) =>
        {
            if (i != 1)
            {
                return random.NextDouble();
            }

            callsOfSecond++;
            return callsOfSecond == 5 ? value : random.NextDouble();
        });
        var selection = new Selection(study);

        var failure = Assert.Throws<ModelFailedException>(
            new PlainLoop(selection, study.Model.CreateSimulator(new())).Finish
        );

        Assert.Equal(("s0000001", 4), (failure.SystemName, failure.Replication));
        Assert.Contains(cause, failure.Message);
        Assert.Equal(4, selection.State[1].N);
        Assert.InRange(selection.State[1].Mean, 0, 1);
    }

    [Fact]
    public void A_value_outside_the_range_is_an_error()
    {
        var study = Synthetic.Study(Known.Options("race") with { Delta = 0.1, Range = (0, 1) }, 2, (i, _) => 1.5 * i);
        Assert.Contains(
            "1.5, outside 'range' [0, 1]",
            Assert.Throws<ModelFailedException>(() => PlainLoop.Run(study)).Message
        );
    }
}
