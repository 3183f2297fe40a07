using System.CommandLine;
using RnS.Cli.Shell;

var root = new RootCommand("Select the best of many simulated systems, with a stated statistical guarantee.")
{
    CliCommand.JsonOption,
};
foreach (var command in CliCommand.All())
{
    root.Subcommands.Add(command);
}

var parsed = root.Parse(
    args switch
    {
        [] => ["--help"],
        ["help", .. var topic] => [.. topic, "--help"],
        _ => args,
    },
    new() { ResponseFileTokenReplacer = null }
);
if (Usage.Problems(parsed) is [_, ..] problems)
{
    return Terminal.Fail(args.Contains("--json"), ExitCode.BadInput, problems);
}

return await parsed.InvokeAsync(new() { ProcessTerminationTimeout = null });

internal sealed partial class Program;
