using System.Text.Json;
using RnS.Cli.Shell;
using RnS.Experiments.Files;
using RnS.Hosting;
using RnS.Hosting.Client;
using RnS.Results;
using RnS.Storage;

namespace RnS.Cli.Running;

/// <summary>Starts or resumes a run on a cluster, follows it, and copies it into a run directory here.</summary>
/// <param name="link">The cluster's servers. The runner disposes of it.</param>
/// <param name="serverFlags">The flags with which the user can reach the same cluster again.</param>
/// <param name="detach">Whether to return as soon as the run has started.</param>
/// <param name="json">Whether to print JSON.</param>
internal sealed class RemoteRunner(ServerLink link, string serverFlags, bool detach, bool json) : IDisposable
{
    /// <summary>
    /// How long after Ctrl-C a cluster may take to stop the run. Losing a silo just then costs up to 20 s.
    /// </summary>
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(30);

    public async Task<int> RunAsync(string experiment, string? path, CancellationToken interrupt)
    {
        var name = NameOf(experiment);

        // The directory is claimed first, so that no run starts that would have nowhere to go.
        using var directory = RunDirectory.Create(path, name);
        return await FollowAsync(directory, SubmitAsync, interrupt);

        async Task<RunStatus> SubmitAsync(RemoteRuns runs)
        {
            try
            {
                return await runs.SubmitAsync(RunIds.Generate(name), experiment);
            }
            catch
            {
                directory.Discard();
                throw;
            }
        }
    }

    public Task<int> ResumeAsync(RunDirectory directory, Overrides changes, CancellationToken interrupt)
    {
        return FollowAsync(directory, ContinueAsync, interrupt);

        async Task<RunStatus> ContinueAsync(RemoteRuns runs)
        {
            var status = await directory.ReadStatusAsync(directory.Id);
            if (status is null || !await HasSameRunAsync(runs, status.Id, directory))
            {
                throw new InvalidInputException(
                    $"The server does not have the run in {directory.Path}. "
                        + "Only a run that began on a cluster can be resumed there."
                );
            }

            return await runs.ResumeAsync(status.Id, changes);
        }
    }

    public void Dispose() => link.Dispose();

    private static string NameOf(string experiment)
    {
        using var document = JsonDocument.Parse(experiment);
        return document.RootElement.GetProperty("name").GetString()!;
    }

    /// <summary>The cluster may have an unrelated run under the same id, so the fingerprints are compared.</summary>
    private static async Task<bool> HasSameRunAsync(RemoteRuns runs, string run, RunDirectory directory)
    {
        var local = await directory.ReadAsync(directory.Id, RunDocuments.Model);
        var remote = await runs.ReadAsync(run, RunDocuments.Model);
        if (local is null || remote is null)
        {
            return false;
        }

        return RunFingerprint.Read(local).Settings.ToHashSet().SetEquals(RunFingerprint.Read(remote).Settings);
    }

    private async Task<int> FollowAsync(
        RunDirectory directory,
        Func<RemoteRuns, Task<RunStatus>> start,
        CancellationToken interrupt
    )
    {
        using var abandon = new CancellationTokenSource();
        using var onInterrupt = interrupt.Register(() => abandon.CancelAfter(StopTimeout));
        var runs = new RemoteRuns(link, abandon.Token);
        var status = await start(runs);

        // The run has started and will survive any outage, so from here on an outage is waited out.
        link.OutageTimeout = TimeSpan.MaxValue;
        await runs.CopyDocumentsAsync(status.Id, directory, directory.Id);
        var resume = RunSummary.ResumeCommandLine(directory.Path, serverFlags);
        Terminal.Note($"The run's id is {status.Id}. It goes on if this command dies. To pick it up: {resume}");
        if (detach)
        {
            StatusView.Print(status, json);
            return ExitCode.Done;
        }

        status = await ProgressDisplay.FollowAsync(runs, status.Id, interrupt);
        abandon.CancelAfter(Timeout.Infinite);
        await runs.CopyAsync(status, directory, directory.Id);
        return RunSummary.Print(status, directory.Path, json, serverFlags);
    }
}
