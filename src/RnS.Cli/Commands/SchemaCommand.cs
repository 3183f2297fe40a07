using System.CommandLine;
using RnS.Cli.Shell;
using RnS.Experiments.Files;

namespace RnS.Cli.Commands;

internal sealed class SchemaCommand() : CliCommand("schema", "Print the JSON Schema of experiment files.")
{
    protected override Task<int> RunAsync(ParseResult parsed, bool json, CancellationToken interrupt)
    {
        Console.Out.Write(ExperimentSchema.Text());
        return Task.FromResult(ExitCode.Done);
    }
}
