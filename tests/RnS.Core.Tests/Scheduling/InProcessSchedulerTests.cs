using RnS.Engine;
using RnS.Modelling;
using RnS.Results;
using RnS.Scheduling;

namespace RnS.Core.Tests.Scheduling;

public sealed class InProcessSchedulerTests
{
    private const int Lookahead = 64;

    [Fact]
    public void An_order_that_may_stop_is_leased_no_further_than_the_lookahead()
    {
        var selection = new Selection(ConformanceCases.Named("parallel-stopping").Study());
        using var simulator = selection.Study.Model.CreateSimulator(new());
        var scheduler = new InProcessScheduler(selection, workers: 1, Lookahead);
        var furthest = 0L;
        while (!scheduler.IsFinished)
        {
            var leases = TakeAll(scheduler, size: 1);
            foreach (var lease in leases.Where(lease => lease.Order.MayStop))
            {
                Assert.InRange(lease.End - lease.From.N, 1, Math.Max(Lookahead, lease.From.N / 4));
                furthest = Math.Max(furthest, lease.End - lease.From.N);
            }

            leases.ForEach(lease => scheduler.Complete(lease, Simulate(selection, simulator, lease)));
        }

        Assert.InRange(furthest, Lookahead, long.MaxValue);
    }

    /// <summary>Five systems that run this far ahead hold more than may be kept, so some lose their values.</summary>
    [Theory]
    [InlineData("parallel-stopping")]
    [InlineData("gsp")]
    [InlineData("race")]
    public void Values_far_ahead_that_come_last_first_change_nothing(string name)
    {
        var study = ConformanceCases.Named(name).Study();
        var selection = new Selection(study);
        using var simulator = study.Model.CreateSimulator(new());
        var scheduler = new InProcessScheduler(selection, workers: 1, InProcessScheduler.MostWaitingValues / 4);
        while (!scheduler.IsFinished)
        {
            var leases = TakeAll(scheduler, size: 1000);
            Assert.NotEmpty(leases);
            leases.Reverse();
            leases.ForEach(lease => scheduler.Complete(lease, Simulate(selection, simulator, lease)));
        }

        Assert.Equal(PlainLoop.Run(study).Result().ToJson(), selection.Result().ToJson());
    }

    private static List<Lease> TakeAll(InProcessScheduler scheduler, int size)
    {
        var leases = new List<Lease>();
        while (scheduler.Take(size) is { } lease)
        {
            leases.Add(lease);
        }

        return leases;
    }

    private static SimulatedRange Simulate(Selection selection, ISimulator simulator, Lease lease)
    {
        var buffer = new double[lease.Count];
        var parameters = lease.Pass.Parameters;
        var batch = selection.Sampler.Generate(
            simulator,
            lease.Order,
            lease.From,
            parameters,
            lease.First,
            buffer,
            default
        );
        return new(batch, Seconds: 0);
    }
}
