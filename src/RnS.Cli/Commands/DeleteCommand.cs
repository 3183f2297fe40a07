using System.CommandLine;
using RnS.Cli.Shell;
using RnS.Storage;

namespace RnS.Cli.Commands;

internal sealed class DeleteCommand()
    : ServerCommand("delete", "Delete all that a cluster stores of a run that has ended.")
{
    protected override async Task RequestAsync(IRunService runs, ParseResult parsed, bool json)
    {
        var run = parsed.GetRequiredValue(Run);
        await runs.DeleteAsync(run);
        if (json)
        {
            Terminal.WriteJson(new { Format = 1, Deleted = run });
        }
        else
        {
            Terminal.Write($"Deleted {run}.");
        }
    }
}
