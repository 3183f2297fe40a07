using System.CommandLine;
using RnS.Cli.Shell;

var root = new RootCommand("Select the best of many simulated systems, with a stated statistical guarantee.") { CliCommand.JsonOption };
foreach (var command in CliCommand.All())
{
    root.Subcommands.Add(command);
}

var parsed = root.Parse(args, new() { ResponseFileTokenReplacer = null });
if (parsed.Errors.Count > 0 && args.Length > 0)
{
    return Terminal.Fail(args.Contains("--json"), ExitCode.BadInput, [.. parsed.Errors.Select(error => error.Message), "See 'rns --help'."]);
}

return await parsed.InvokeAsync(new() { ProcessTerminationTimeout = null });

internal sealed partial class Program;
