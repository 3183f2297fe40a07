using RnS.Engine;
using RnS.Experiments.Files;
using RnS.Results;

namespace RnS.Grains.Tests;

public sealed class RerunTests(ThreeSilos cluster) : IClassFixture<ThreeSilos>
{
    private static readonly SelectionOptions Race = Known.Options("race") with { Delta = 0.5 };

    [Fact]
    public async Task A_run_stopped_in_its_reruns_resumes_to_the_plain_result()
    {
        using var gate = new ManualResetEventSlim();
        var firstReplications = 0;
        var study = UsersModel.Study(Race, 2, () => (i, replication) =>
            {
                if (i == 1 && replication.Index == 0 && Interlocked.Increment(ref firstReplications) > 1)
                {
                    gate.Wait(replication.Cancellation);
                }

                return (5 * i) + Synthetic.Normal(replication.Random);
            });
        var run = await cluster.SubmitAsync(study);
        await TestProcess.UntilAsync("a rerun has begun", () => Volatile.Read(ref firstReplications) > 1);

        var stopped = (await cluster.Runs.CancelAsync(run)).Result!;
        gate.Set();
        await cluster.Runs.ResumeAsync(run, new Overrides());
        var finished = (await cluster.FinishAsync(run)).Result;

        Assert.Equal(SelectionStatus.Stopped, stopped.Status);
        Assert.Equal(EngineCluster.Exact(PlainLoop.Run(study).Result()), EngineCluster.Exact(finished));
    }

    [Fact]
    public async Task State_is_found_across_silos_and_voids_the_gap_of_the_status_too()
    {
        var status = await cluster.RunAsync(UsersModel.Study(Race, 3, UsersModel.SeededOnce));
        Assert.Contains("carries state", status.Result!.Guarantee.Withdrawn);
        Assert.Null(status.CertifiedGap);
    }
}
