using System.Collections.Concurrent;
using RnS.Engine;
using RnS.Experiments.Files;
using RnS.Modelling;
using RnS.Results;
using RnS.Storage;

namespace RnS.Grains.Tests;

public sealed class WideSilos() : EngineCluster(silos: 2, workers: 32);

public sealed class RunLifeTests(WideSilos cluster) : IClassFixture<WideSilos>
{
    /// <summary>
    /// No replication ends until 64 are under way, so the run ends only if three systems can fill every slot.
    /// </summary>
    [Theory]
    [InlineData("race")]
    [InlineData("parallel-stopping")]
    public async Task Three_systems_fill_sixty_four_slots_with_dedicated_threads(string procedure)
    {
        var study = CloseSystems(procedure, "first_stage=30");
        var threads = new ConcurrentDictionary<Thread, bool>();
        using var full = new ManualResetEventSlim();

        var status = await cluster.RunAsync(InterceptedModel.Study(study, (_, _, cancellation) =>
            {
                threads[Thread.CurrentThread] = Thread.CurrentThread.IsThreadPoolThread;
                if (threads.Count == 64)
                {
                    full.Set();
                }

                full.Wait(cancellation);
            }));

        Assert.Equal(EngineCluster.Exact(PlainLoop.Run(study).Result()), EngineCluster.Exact(status.Result));
        Assert.Equal(Enumerable.Repeat(false, 64), threads.Values);
    }

    [Fact]
    public async Task A_failure_keeps_the_work_before_it_and_the_same_replication_is_tried_on_resuming()
    {
        var study = CloseSystems("race");
        var isBroken = true;
        var run = await cluster.SubmitAsync(InterceptedModel.Study(study, (system, replication, _) =>
            {
                if (isBroken && (system.Name, replication) == ("0000001", 25))
                {
                    throw new ModelFailedException(system.Name, replication, "broke");
                }
            }));

        var failed = (await cluster.FinishAsync(run)).Result!;
        isBroken = false;
        await cluster.Runs.ResumeAsync(run, new Overrides());

        Assert.Equal(
            (SelectionStatus.Failed, "System '0000001', replication 25: the model broke"),
            (failed.Status, failed.Error)
        );
        Assert.Equal(25, failed.Selected.Concat(failed.Rivals).Single(system => system.Name == "0000001").N);
        Assert.Equal(
            EngineCluster.Exact(PlainLoop.Run(study).Result()),
            EngineCluster.Exact((await cluster.FinishAsync(run)).Result)
        );
    }

    [Fact]
    public async Task A_failure_beyond_what_the_run_needs_does_not_count()
    {
        var study = CloseSystems("parallel-stopping");
        var plain = PlainLoop.Run(study);
        var needed = study.Systems.Select((system, i) => (system.Name, plain.State[i].N)).ToDictionary();

        var status = await cluster.RunAsync(InterceptedModel.Study(study, (system, replication, _) =>
            {
                if (replication >= needed[system.Name])
                {
                    throw new ModelFailedException(system.Name, replication, "broke");
                }
            }));

        Assert.Equal(EngineCluster.Exact(plain.Result()), EngineCluster.Exact(status.Result));
    }

    [Fact]
    public async Task A_fault_that_trying_again_cannot_mend_ends_the_run_with_its_cause()
    {
        var run = await cluster.SubmitAsync(
            InterceptedModel.Study(CloseSystems("race"), (_, _, _) => throw new ArithmeticException("no root"))
        );
        Assert.Equal((RunState.Failed, "no root"), await FaultAsync(run));
    }

    [Fact]
    public async Task A_run_that_no_silo_can_work_on_ends_with_their_reason()
    {
        var study = CloseSystems("race");
        var run = await cluster.SubmitAsync(new(study.Options, study.Systems, new EverChanging()));

        var (state, error) = await FaultAsync(run);

        Assert.Equal(RunState.Failed, state);
        Assert.Contains("'model.py' is not as it was", error);
    }

    [Fact]
    public async Task A_run_is_deleted_only_once_it_has_stopped()
    {
        var run = await cluster.SubmitAsync(
            InterceptedModel.Study(CloseSystems("race"), (_, _, cancellation) => cancellation.WaitHandle.WaitOne())
        );

        await Assert.ThrowsAsync<RunConflictException>(() => cluster.Runs.DeleteAsync(run));
        Assert.Empty((await cluster.Runs.CancelAsync(run)).Result!.Selected);
        await cluster.Runs.DeleteAsync(run);

        await Assert.ThrowsAsync<RunNotFoundException>(() => cluster.Runs.StatusAsync(run));
        Assert.DoesNotContain(run, await cluster.Store.ListAsync());
    }

    private static Study CloseSystems(string procedure, string settings = "") =>
        Known.Study(
            Known.Options(procedure, settings) with
            {
                Delta = 0.2,
            },
            Known.Normal(0),
            Known.Normal(0.1),
            Known.Normal(0.05)
        );

    private async Task<(RunState, string?)> FaultAsync(string run)
    {
        var last = await cluster.Runs.WatchAsync(run, default).LastAsync();
        return (last.State, last.Error);
    }

    private sealed class EverChanging : ModelSource
    {
        private int _version;

        public override ISimulator CreateSimulator(SimulatorSetup setup) =>
            throw new InvalidOperationException("A changed model must not run.");

        public override IReadOnlyDictionary<string, string> Fingerprint() =>
            new Dictionary<string, string> { ["model.py"] = $"{Interlocked.Increment(ref _version)}" };
    }
}
