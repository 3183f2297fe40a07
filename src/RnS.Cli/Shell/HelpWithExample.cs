using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace RnS.Cli.Shell;

/// <summary>The parser's own help page, followed by an example of the command.</summary>
internal sealed class HelpWithExample : SynchronousCommandLineAction
{
    private readonly HelpAction _page = new();

    /// <summary>Command lines, by the name of the command whose page shows them. The root's name is empty.</summary>
    public static IReadOnlyDictionary<string, string[]> Examples { get; } =
        new Dictionary<string, string[]>
        {
            [""] = ["rns init my-study", "rns run my-study/experiment.yaml"],
            ["analyze"] = ["rns analyze results.csv --goal minimize"],
            ["cancel"] = ["rns cancel clinic-1 --server http://localhost:8080"],
            ["cluster"] = ["rns cluster --silos 2 --models models"],
            ["constant"] = ["rns plan constant rinott --systems 10 --first-stage 20"],
            ["delete"] = ["rns delete clinic-1 --server http://localhost:8080"],
            ["evaluate"] = ["rns evaluate experiment.yaml --trials 200 --procedure race --procedure kn"],
            ["init"] = ["rns init my-study --language r"],
            ["plan"] = ["rns plan experiment.yaml --delta 0.5"],
            ["procedures"] = ["rns procedures race"],
            ["replay"] = ["rns replay runs/clinic-1 --system servers=4 --replication 17"],
            ["report"] = ["rns report runs/clinic-1 --out report.html"],
            ["resume"] = ["rns resume runs/clinic-1 --delta 0.05"],
            ["run"] = ["rns run experiment.yaml --delta 0.5 --time-limit 10m"],
            ["runs"] = ["rns runs --server http://localhost:8080"],
            ["schema"] = ["rns schema"],
            ["silo"] = ["rns silo --redis localhost:6379 --models models"],
            ["status"] = ["rns status clinic-1 --server http://localhost:8080"],
        };

    /// <summary>A page is shown even though the command's required arguments are missing.</summary>
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        var exitCode = _page.Invoke(parseResult);
        var command = parseResult.CommandResult.Command;
        if (Examples.TryGetValue(command is RootCommand ? "" : command.Name, out var lines))
        {
            parseResult.InvocationConfiguration.Output.WriteLine($"Example:\n  {string.Join("\n  ", lines)}");
        }

        return exitCode;
    }
}
