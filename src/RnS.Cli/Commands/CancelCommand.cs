using System.CommandLine;
using RnS.Cli.Running;
using RnS.Cli.Shell;
using RnS.Storage;

namespace RnS.Cli.Commands;

internal sealed class CancelCommand() : ServerCommand("cancel", "Stop a run on a cluster cleanly. It stays resumable.")
{
    protected override async Task RequestAsync(IRunService runs, ParseResult parsed, bool json) =>
        StatusView.Print(await runs.CancelAsync(parsed.GetRequiredValue(Run)), json);
}
