using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using RnS.Grains.Contracts;
using RnS.Grains.Telemetry;
using RnS.Results;
using RnS.Storage;

namespace RnS.Grains;

/// <summary>
/// Wakes the coordinator of every unfinished run whenever the cluster changes, far sooner than its reminder would.
/// </summary>
internal sealed class RunReviver(
    IClusterMembershipService cluster,
    ILocalSiloDetails silo,
    IGrainFactory grains,
    IRunStore store,
    TimeProvider time,
    ILogger<RunReviver> log
) : BackgroundService
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(2);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await foreach (var snapshot in cluster.MembershipUpdates.WithCancellation(stoppingToken))
        {
            while (
                snapshot.GetSiloStatus(silo.SiloAddress) == SiloStatus.Active && !await TryReviveAsync(stoppingToken)
            )
            {
                await Task.Delay(RetryPause, time, stoppingToken);
            }
        }
    }

    private async Task<bool> TryReviveAsync(CancellationToken stopping)
    {
        try
        {
            await Parallel.ForEachAsync(await store.ListAsync(), stopping, async (run, cancellation) =>
            {
                if (await store.ReadStatusAsync(run) is null or { State: RunState.Running })
                {
                    await grains.GetGrain<ICoordinatorGrain>(run).StatusAsync().WaitAsync(cancellation);
                }
            });
            return true;
        }
        catch (Exception error) when (!stopping.IsCancellationRequested)
        {
            log.CannotRevive(error.Headline());
            return false;
        }
    }
}
