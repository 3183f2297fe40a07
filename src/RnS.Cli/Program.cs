using System.CommandLine;
using System.CommandLine.Help;
using RnS.Cli.Shell;

Cultures.Configure();
Terminal.UseUnicode();

var root = new RootCommand("Select the best of many simulated systems, with a stated statistical guarantee.")
{
    CliCommand.JsonOption,
};
foreach (var command in CliCommand.All())
{
    root.Subcommands.Add(command);
}

root.Options.OfType<HelpOption>().Single().Action = new HelpWithExample();

var arguments = args switch
{
    [] => ["--help"],
    ["help", .. var topic] => [.. topic, "--help"],
    _ => args,
};
var parsed = root.Parse(arguments, new() { ResponseFileTokenReplacer = null });
var problems = Usage.Problems(parsed);
if (problems.Count > 0)
{
    return Terminal.Fail(args.Contains("--json"), ExitCode.BadInput, problems);
}

return await parsed.InvokeAsync(new() { ProcessTerminationTimeout = null });

internal sealed partial class Program;
