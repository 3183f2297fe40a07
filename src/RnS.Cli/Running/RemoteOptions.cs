using System.CommandLine;
using System.Text.Json;
using RnS.Cli.Shell;
using RnS.Experiments.Files;
using RnS.Hosting.Client;
using RnS.Hosting.Cluster;
using RnS.Results;
using RnS.Storage;

namespace RnS.Cli.Running;

/// <summary>The flags that send <c>run</c> and <c>resume</c> to a cluster, and the run there, which ends in a run directory here.</summary>
internal sealed class RemoteOptions
{
    /// <summary>How long after Ctrl-C a cluster may take to stop the run. Losing a silo just then costs up to 20 s.</summary>
    private static readonly TimeSpan Stopping = TimeSpan.FromSeconds(30);

    private readonly Option<bool> _detach = new("--detach")
    {
        Description = "With --server: start the run and return. 'rns resume DIR --server URL' picks it up.",
    };
    private readonly ServerOptions _server;
    private readonly List<Option> _localOnly;

    public RemoteOptions(Command command, params Option[] localOnly)
    {
        (_server, _localOnly) = (new(command, required: false), [.. localOnly]);
        command.Options.Add(_detach);
    }

    /// <summary>Refuses a flag, beside <c>--server</c>, that has no meaning on a cluster.</summary>
    public void Exclude(Option localOnly) => _localOnly.Add(localOnly);

    /// <exception cref="InvalidInputException">Flags for a cluster are mixed with flags for this machine.</exception>
    public bool IsGiven(ParseResult parsed)
    {
        var remote = _server.IsGiven(parsed);
        var stray = (remote ? _localOnly : [_detach])
            .Where(option => parsed.GetResult(option) is { Implicit: false })
            .ToList();
        return stray.Count == 0
            ? remote
            : throw new InvalidInputException(
                stray.ConvertAll(option => $"{option.Name} has no meaning {(remote ? "with" : "without")} --server.")
            );
    }

    public async Task<int> RunAsync(ParseResult parsed, string experiment, string? path, CancellationToken interrupt)
    {
        using var link = _server.Connect(parsed);
        var name = NameOf(experiment);

        // The directory is claimed first, so that no run starts that would have nowhere to go.
        using var directory = RunDirectory.Create(path, name);
        return await FollowAsync(parsed, link, directory, SubmitAsync, interrupt);

        async Task<RunStatus> SubmitAsync(RemoteRuns runs)
        {
            try
            {
                return await runs.SubmitAsync(RunIds.Draw(name), experiment);
            }
            catch
            {
                directory.Discard();
                throw;
            }
        }
    }

    public async Task<int> ResumeAsync(
        ParseResult parsed,
        RunDirectory directory,
        Overrides changes,
        CancellationToken interrupt
    )
    {
        using var link = _server.Connect(parsed);
        return await FollowAsync(parsed, link, directory, ContinueAsync, interrupt);

        async Task<RunStatus> ContinueAsync(RemoteRuns runs)
        {
            var run = (await directory.ReadStatusAsync(directory.Id))?.Id;
            var (here, there) = (
                await directory.ReadAsync(directory.Id, RunDocuments.Model),
                run is null ? null : await runs.ReadAsync(run, RunDocuments.Model)
            );
            return
                here is not null
                && there is not null
                && RunFingerprint.Read(here).Settings.ToHashSet().SetEquals(RunFingerprint.Read(there).Settings)
                ? await runs.ResumeAsync(run!, changes)
                : throw new InvalidInputException(
                    $"The server does not have the run in {directory.Path}. Only a run that began on a cluster can be resumed there."
                );
        }
    }

    private static string NameOf(string experiment)
    {
        using var document = JsonDocument.Parse(experiment);
        return document.RootElement.GetProperty("name").GetString()!;
    }

    private async Task<int> FollowAsync(
        ParseResult parsed,
        ServerLink link,
        RunDirectory directory,
        Func<RemoteRuns, Task<RunStatus>> start,
        CancellationToken interrupt
    )
    {
        var json = parsed.GetValue(CliCommand.JsonOption);
        using var abandon = new CancellationTokenSource();
        using var onInterrupt = interrupt.Register(() => abandon.CancelAfter(Stopping));
        var runs = new RemoteRuns(link, abandon.Token);
        var status = await start(runs);
        link.Patience = TimeSpan.MaxValue;
        await runs.CopyDocumentsAsync(status.Id, directory, directory.Id);
        var resume = $"rns resume {Outcome.Argument(directory.Path)}{_server.Repeat(parsed)}";
        Terminal.Note($"The run's id is {status.Id}. It goes on if this command dies. To pick it up: {resume}");
        if (parsed.GetValue(_detach))
        {
            StatusView.Print(status, json);
            return ExitCode.Done;
        }

        status = await Following.UntilEndAsync(runs, status.Id, interrupt);
        abandon.CancelAfter(Timeout.Infinite);
        await runs.CopyAsync(status, directory, directory.Id);
        return Outcome.Print(status, directory.Path, json, _server.Repeat(parsed));
    }
}
