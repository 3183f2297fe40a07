using System.CommandLine;
using RnS.Cli.Running;
using RnS.Cli.Shell;
using RnS.Hosting.Http;
using RnS.Results;
using RnS.Storage;

namespace RnS.Cli.Commands;

internal sealed class RunsCommand() : ServerCommand("runs", "List the runs on a cluster.", takesRun: false)
{
    protected override async Task AskAsync(IRunService runs, ParseResult parsed, bool json)
    {
        var all = await runs.ListAsync();
        if (json)
        {
            Terminal.WriteJson(new RunList(all));
            return;
        }

        Terminal.Write(
            all.Count == 0
                ? "There are no runs."
                : Terminal.Table([
                    ["id", "state", "procedure", "systems", "replications", "time", "leader"],
                    .. all.Select(run =>
                        new[]
                        {
                            run.Id,
                            Json.Word(run.State),
                            run.Procedure,
                            $"{run.Systems:N0}",
                            $"{run.Replications:N0}",
                            Words.Duration(run.Seconds),
                            run.Leaders is [var leader, ..] ? leader.Name : "-",
                        }
                    ),
                ])
        );
    }
}
