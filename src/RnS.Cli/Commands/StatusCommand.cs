using System.CommandLine;
using RnS.Cli.Running;
using RnS.Cli.Shell;
using RnS.Storage;

namespace RnS.Cli.Commands;

internal sealed class StatusCommand() : ServerCommand("status", "Show where a run on a cluster stands.")
{
    protected override async Task RequestAsync(IRunService runs, ParseResult parsed, bool json) =>
        StatusView.Print(await runs.StatusAsync(parsed.GetRequiredValue(Run)), json);
}
