using System.Runtime.CompilerServices;
using System.Text.Json;
using RnS.Experiments.Files;
using RnS.Grains.Contracts;
using RnS.Grains.Loading;
using RnS.Results;
using RnS.Storage;

namespace RnS.Grains;

/// <summary>The runs of a cluster, as seen from one of its silos.</summary>
internal sealed class RunService(IGrainFactory grains, IRunStore store, ExperimentCache experiments, TimeProvider time)
    : IRunService
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(200);

    public async Task<RunStatus> SubmitAsync(string run, Experiment experiment)
    {
        var status = await AskAsync(run, coordinator => coordinator.SubmitAsync(experiments.Keep(experiment).Resolved));

        // The cache holds the experiment weakly, and the coordinator should not have to parse it again.
        GC.KeepAlive(experiment);
        return status!;
    }

    public async Task<IReadOnlyList<RunStatus>> ListAsync()
    {
        var statuses = await Task.WhenAll((await store.ListAsync()).Select(store.ReadStatusAsync));
        return
        [
            .. statuses.OfType<RunStatus>().Select(status => status with { History = [], Effort = [], Result = null }),
        ];
    }

    public async Task<RunStatus> StatusAsync(string run) =>
        (await AskAsync(run, coordinator => coordinator.StatusAsync()))!;

    public async IAsyncEnumerable<RunStatus> WatchAsync(
        string run,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            var status = await StatusAsync(run);
            yield return status;
            if (status.State != RunState.Running)
            {
                yield break;
            }

            await Task.Delay(PollInterval, time, cancellation);
        }
    }

    public async Task<RunStatus> CancelAsync(string run) =>
        (await AskAsync(run, coordinator => coordinator.CancelAsync()))!;

    public async Task<RunStatus> ResumeAsync(string run, Overrides changes)
    {
        var experiment = await experiments.ParseAsync(
            await experiments.ReadAsync(run),
            changes == new Overrides() ? null : changes
        );
        var status = await AskAsync(run, coordinator => coordinator.ResumeAsync(experiment.Resolved));

        // The cache holds the experiment weakly, and the coordinator should not have to parse it again.
        GC.KeepAlive(experiment);
        return status!;
    }

    public Task DeleteAsync(string run) => AskAsync(run, coordinator => coordinator.DeleteAsync(), needsStatus: false);

    /// <summary>Repeats a request until the coordinator has carried it out or refused it.</summary>
    private async Task<RunStatus?> AskAsync(
        string run,
        Func<ICoordinatorGrain, Task<Reply>> request,
        bool needsStatus = true
    )
    {
        if (run.Contains(RunEpoch.Separator))
        {
            throw new RunNotFoundException(run);
        }

        var coordinator = grains.GetGrain<ICoordinatorGrain>(run);
        while (true)
        {
            switch (await request(coordinator))
            {
                case { Refusal: Refusal.NotFound }:
                    throw new RunNotFoundException(run);
                case { Refusal: Refusal.Conflict } reply:
                    throw new RunConflictException(reply.Problems![0]);
                case { Refusal: Refusal.Invalid } reply:
                    throw new InvalidInputException(reply.Problems!);
                case { Status: { } status }:
                    return JsonSerializer.Deserialize<RunStatus>(status, Json.Compact);
                case { Refusal: Refusal.None } when !needsStatus:
                    return null;
                default:
                    await Task.Delay(PollInterval, time);
                    break;
            }
        }
    }
}
