using System.CommandLine;
using RnS.Cli.Shell;
using RnS.Hosting.Http;
using RnS.Results;
using RnS.Storage;

namespace RnS.Cli.Commands;

internal sealed class RunsCommand() : ServerCommand("runs", "List the runs on a cluster.", takesRun: false)
{
    protected override async Task RequestAsync(IRunService runs, ParseResult parsed, bool json)
    {
        var all = await runs.ListAsync();
        if (json)
        {
            Terminal.WriteJson(new RunList(all));
        }
        else if (all.Count == 0)
        {
            Terminal.Write("There are no runs.");
        }
        else
        {
            string[] header = ["id", "state", "procedure", "systems", "replications", "time", "leader"];
            Terminal.Write(Terminal.Table([header, .. all.Select(Row)]));
        }
    }

    private static string[] Row(RunStatus run) =>
        [
            run.Id,
            Json.Word(run.State),
            run.Procedure,
            $"{run.Systems:N0}",
            $"{run.Replications:N0}",
            Words.Duration(run.Seconds),
            run.Leaders.Count > 0
                ? new DisplayNames(run.Leaders.Select(system => system.Name))[run.Leaders[0].Name]
                : "-",
        ];
}
