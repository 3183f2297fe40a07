using RnS.Engine;
using RnS.Modelling;
using RnS.Results;

namespace RnS.Core.Tests.Results;

public sealed class ReportingTests
{
    private static readonly SelectionOptions Race = Known.Options("race") with { Delta = 0.01 };

    [Theory]
    [InlineData("race", "min_round=200000000", 2, 20)]
    [InlineData("bootstrap", "step=200000000", 2, 200)]
    [InlineData("kn", "first_stage=1000000", 101, 0)]
    [InlineData("kt", "first_stage=1000000", 101, 0)]
    public void A_run_stops_before_it_would_keep_too_many_values_and_again_when_resumed(
        string procedure,
        string settings,
        int k,
        long spent
    )
    {
        var selection = PlainLoop.Run(
            Synthetic.Study(Known.Options(procedure, settings) with { Delta = 0.01 }, k, (_, random) =>
                Synthetic.Normal(random)
            )
        );
        var resumed = new Selection(selection.Study);
        new Checkpoint(resumed).Load(new Checkpoint(selection).Save(full: true));
        resumed.Reopen();

        Assert.False(resumed.Advance());
        Assert.All([selection.Result(), resumed.Result()], result =>
        {
            Assert.Equal(
                (SelectionStatus.Stopped, "memory", false, spent),
                (result.Status, result.StoppedBy, result.Guarantee.Met, result.Replications)
            );
            Assert.Contains("keeps every replication", result.Warnings[0]);
        });
    }

    [Fact]
    public void A_value_outside_the_range_voids_the_gap_that_rested_on_it()
    {
        var selection = new Selection(
            Synthetic.Study(Race with { Range = (0, 1) }, 2, (_, random) =>
                random.NextDouble() < 0.002 ? 1e6 : random.NextDouble()
            )
        );
        using var simulator = selection.Study.Model.CreateSimulator(new());
        var failure = Assert.Throws<ModelFailedException>(new PlainLoop(selection, simulator).Finish);

        Assert.NotNull(selection.Result().Guarantee.CertifiedGap);
        Assert.Null(selection.Result(error: failure.Message).Guarantee.CertifiedGap);
    }

    /// <summary>The best pick is 10 above the second, so it is not within delta of it.</summary>
    [Fact]
    public void The_promise_for_a_top_is_one_sided()
    {
        var result = PlainLoop
            .Run(Synthetic.Study(Race with { Top = 2 }, 3, (i, random) => (10 * i) + Synthetic.Normal(random)))
            .Result();
        Assert.StartsWith(
            "With 95% confidence, no pick's true mean is more than 0.01 worse than that of the last of the true top 2",
            Verdict.Promise(result)
        );
    }
}
