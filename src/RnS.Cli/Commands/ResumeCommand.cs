using System.CommandLine;
using RnS.Cli.Running;
using RnS.Cli.Shell;
using RnS.Results;
using RnS.Storage;

namespace RnS.Cli.Commands;

internal sealed class ResumeCommand : CliCommand
{
    private readonly Argument<string> _directory = new("DIR") { Description = "The run directory." };
    private readonly Option<string?> _modelDirectory = OverrideOptions.ModelDirectory();
    private readonly RunOptions _options;

    public ResumeCommand()
        : base(
            "resume",
            "Continue a run, keeping every sample. 'race' also takes a smaller --delta or a larger --budget."
        )
    {
        Arguments.Add(_directory);
        _options = new(this);
        _options.HideFixedSettings();
        Options.Add(_modelDirectory);
        _options.Remote.Exclude(_modelDirectory);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, bool json, CancellationToken interrupt)
    {
        using var directory = RunDirectory.Open(parsed.GetValue(_directory)!);
        if (_options.Remote.IsGiven(parsed))
        {
            var overrides = _options.Overrides(parsed);
            using var remote = _options.Remote.Connect(parsed);
            return await remote.ResumeAsync(directory, overrides, interrupt);
        }

        var status = await directory.ReadStatusAsync(directory.Id);
        if (status is { State: RunState.Running } && !directory.HasCheckpoint && status.Id != directory.Id)
        {
            throw new InvalidInputException(
                $"The run in {directory.Path} seems to be going on a cluster, as '{status.Id}', and none of its "
                    + "work is here. "
                    + $"Add --server URL, or delete {RunDocuments.Status} there to start it here."
            );
        }

        var changes = _options.Overrides(parsed) with
        {
            ModelDirectory = parsed.GetValue(_modelDirectory) is { } given
                ? Path.GetFullPath(given)
                : RunDirectory.FindMovedModel(directory.Path),
        };
        return await _options.RunHereAsync(
            parsed,
            directory,
            runs => runs.ResumeAsync(directory.Id, changes),
            interrupt
        );
    }
}
