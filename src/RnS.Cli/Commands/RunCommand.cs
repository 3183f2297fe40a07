using System.CommandLine;
using RnS.Cli.Running;
using RnS.Cli.Shell;
using RnS.Experiments.Files;
using RnS.Storage;

namespace RnS.Cli.Commands;

internal sealed class RunCommand : CliCommand
{
    private readonly Argument<string> _file = new("FILE") { Description = "The experiment, in YAML or JSON." };
    private readonly Option<string?> _out = new("--out")
    {
        Description = "The run directory, which must be new or empty. By default runs/NAME-N.",
        HelpName = "DIR",
    };
    private readonly EncodingOption _encoding = new();
    private readonly RunOptions _options;

    public RunCommand()
        : base("run", "Select the best system of an experiment.")
    {
        Arguments.Add(_file);
        _options = new(this);
        Options.Add(_encoding);
        Options.Add(_out);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, bool json, CancellationToken interrupt)
    {
        var decoding = _encoding.Read(parsed);
        if (_options.Remote.IsGiven(parsed))
        {
            var portable = ExperimentReader.Portable(parsed.GetValue(_file)!, _options.Overrides(parsed), decoding);
            using var remote = _options.Remote.Connect(parsed);
            return await remote.RunAsync(portable, parsed.GetValue(_out), interrupt);
        }

        var experiment = ExperimentReader.Load(parsed.GetValue(_file)!, _options.Overrides(parsed), decoding);
        interrupt.ThrowIfCancellationRequested();
        foreach (var warning in experiment.Study.Model.Warnings(experiment.Study.Systems))
        {
            Terminal.Note(Terminal.WarningParagraph(warning));
        }

        using var directory = RunDirectory.Create(parsed.GetValue(_out), experiment.Name);
        return await _options.RunHereAsync(
            parsed,
            directory,
            runs => runs.SubmitAsync(directory.Id, experiment),
            interrupt
        );
    }
}
