using System.CommandLine;
using RnS.Cli.Shell;
using RnS.Reports.Pages;

namespace RnS.Cli.Commands;

internal sealed class ReportCommand : CliCommand
{
    private readonly Argument<string> _directory = new("DIR")
    {
        Description = "The directory of a run that has ended.",
    };
    private readonly Option<string?> _out = new("--out")
    {
        Description = $"Where to write it. By default DIR/{RunReport.FileName}.",
        HelpName = "FILE",
    };

    public ReportCommand()
        : base("report", "Write a run's decision and charts as one HTML file.")
    {
        Arguments.Add(_directory);
        Options.Add(_out);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, bool json, CancellationToken interrupt)
    {
        var directory = parsed.GetRequiredValue(_directory);
        var report = await Task.Run(new RunReport(directory).Build, interrupt).WaitAsync(interrupt);
        var file = new ReportFile(parsed.GetValue(_out) ?? Path.Combine(directory, RunReport.FileName));
        file.Write(report);
        if (json)
        {
            Terminal.WriteJson(new { Format = 1, Report = Path.GetFullPath(file.Path) });
        }
        else
        {
            Terminal.Write(file.Path);
        }

        return ExitCode.Done;
    }
}
