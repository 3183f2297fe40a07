using RnS.Engine;
using RnS.Experiments.Files;
using RnS.Models.FlowLine;
using RnS.Results;

namespace RnS.Grains.Tests;

/// <summary>Wherever and however a selection runs, its result is the plain loop's to the last bit.</summary>
public sealed class SameResultTests(ThreeSilos cluster) : IClassFixture<ThreeSilos>
{
    public static TheoryData<string> Cases => [.. ConformanceCases.Names];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Every_procedure_on_three_silos(string name)
    {
        var study = ConformanceCases.Named(name).Study();
        Assert.Equal(Plain(study), EngineCluster.Exact((await cluster.RunAsync(study)).Result));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Every_procedure_stopped_half_way_and_resumed(string name)
    {
        var study = ConformanceCases.Named(name).Study();
        var plain = PlainLoop.Run(study).Result();
        using var gate = new ManualResetEventSlim();
        var begun = 0L;
        var run = await cluster.SubmitAsync(InterceptedModel.Study(study, (_, _, cancellation) =>
            {
                if (Interlocked.Increment(ref begun) > plain.Replications / 2)
                {
                    gate.Wait(cancellation);
                }
            }));
        await TestProcess.UntilAsync("half is done", () => Interlocked.Read(ref begun) > plain.Replications / 2);

        var stopped = (await cluster.Runs.CancelAsync(run)).Result!;
        gate.Set();
        await cluster.Runs.ResumeAsync(run, new Overrides());

        Assert.Equal((SelectionStatus.Stopped, false), (stopped.Status, stopped.Guarantee.Met));
        Assert.Equal(EngineCluster.Exact(plain), EngineCluster.Exact((await cluster.FinishAsync(run)).Result));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(8)]
    public async Task Any_number_of_workers_and_any_order_of_systems(int workers)
    {
        var study = FlowLine();
        var shuffled = study.Systems.ToArray();
        new Random(workers).Shuffle(shuffled);
        var one = new EngineCluster(silos: 1, workers);
        await one.InitializeAsync();

        var status = await one.RunAsync(new(study.Options, shuffled, study.Model));
        await one.DisposeAsync();

        Assert.Equal(Plain(study), EngineCluster.Exact(status.Result));
    }

    [Fact]
    public async Task System_grains_live_on_every_silo_and_are_freed_at_the_end()
    {
        var study = FlowLine();
        using var gate = new ManualResetEventSlim();
        var run = await cluster.SubmitAsync(
            InterceptedModel.Study(study, (_, _, cancellation) => gate.Wait(cancellation))
        );

        var silos = cluster.Cluster.Silos.Select(silo => silo.SiloAddress).ToHashSet();
        await TestProcess.UntilAsync("each silo has system grains", async () =>
            silos.SetEquals(await cluster.SystemGrainHomesAsync(run))
        );
        gate.Set();
        var status = await cluster.FinishAsync(run);

        Assert.Equal(Plain(study), EngineCluster.Exact(status.Result));
        Assert.Equal(3, status.Silos.Count(silo => silo.Replications > 0));
        await TestProcess.UntilAsync("the grains are freed", async () =>
            (await cluster.SystemGrainHomesAsync(run)).Count == 0
        );
    }

    [Fact]
    public async Task A_coordinator_that_moves_and_samples_that_are_lost()
    {
        var study = ConformanceCases.Named("bootstrap: step").Study(change: options => options with { Delta = 0.07 });
        using var gate = new ManualResetEventSlim();
        var run = await cluster.SubmitAsync(InterceptedModel.Study(study, (_, replication, cancellation) =>
            {
                if (replication >= 100)
                {
                    gate.Wait(cancellation);
                }
            }));
        await TestProcess.UntilAsync("the first round is done", async () =>
            (await cluster.Runs.StatusAsync(run)).Rounds > 1
        );

        await cluster.MoveCoordinatorAsync(run);
        await cluster.Store.LoseSamplesAsync(run);
        gate.Set();

        Assert.Equal(Plain(study), EngineCluster.Exact((await cluster.FinishAsync(run)).Result));
    }

    private static string Plain(Study study) => EngineCluster.Exact(PlainLoop.Run(study).Result());

    private static Study FlowLine()
    {
        var model = new FlowLineModel(rateTotal: 12, bufferTotal: 8);
        return new(Known.Options("race") with { Delta = 0.1 }, model.OwnSystems(), model);
    }
}
