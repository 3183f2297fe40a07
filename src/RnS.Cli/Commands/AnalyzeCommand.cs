using System.CommandLine;
using RnS.Cli.Shell;
using RnS.Reports.Analysis;
using RnS.Reports.Pages;

namespace RnS.Cli.Commands;

internal sealed class AnalyzeCommand : CliCommand
{
    private readonly Argument<string> _file = new("FILE") { Description = "A CSV, TSV or xlsx table of results." };
    private readonly Option<string> _goal = new Option<string>("--goal")
    {
        Description = "Which direction is better.",
        Required = true,
    }.AcceptOnlyFromAmong("maximize", "minimize");
    private readonly Option<string[]> _system = new("--system")
    {
        Description = "The column that names the system. Repeat it if several do.",
        HelpName = "COL",
    };
    private readonly Option<string?> _value = new("--value")
    {
        Description = "The column of results.",
        HelpName = "COL",
    };
    private readonly Option<string?> _replication = new("--replication")
    {
        Description = "The column that numbers the replications.",
        HelpName = "COL",
    };
    private readonly Option<string[]> _where = new("--where")
    {
        Description = "Keep only such rows. May be repeated.",
        HelpName = "COL=VALUE",
    };
    private readonly Option<bool> _wide = new("--wide")
    {
        Description = "Each column is a system; or, with --system, a replication.",
    };
    private readonly Option<bool> _paired = new("--paired")
    {
        Description = "Systems share their random numbers, replication by replication.",
    };
    private readonly Option<double?> _delta = new("--delta") { Description = "The smallest difference that matters." };
    private readonly Option<double> _confidence = new("--confidence")
    {
        Description = "The probability with which all the statements hold together.",
        DefaultValueFactory = _ => 0.95,
    };
    private readonly Option<string> _header = new Option<string>("--header")
    {
        Description = "Whether the table has a header. By default it is inferred.",
    }.AcceptOnlyFromAmong("yes", "no");
    private readonly Option<string?> _sheet = new("--sheet")
    {
        Description = "The worksheet of an Excel file.",
        HelpName = "NAME",
    };
    private readonly ReportOption _report = new();

    public AnalyzeCommand()
        : base("analyze", "Find the best system in results that already exist.")
    {
        Arguments.Add(_file);
        Array.ForEach<Option>(
            [
                _goal,
                _system,
                _value,
                _replication,
                _where,
                _wide,
                _paired,
                _delta,
                _confidence,
                _header,
                _sheet,
                _report,
            ],
            Options.Add
        );
    }

    protected override async Task<int> RunAsync(ParseResult parsed, bool json, CancellationToken interrupt)
    {
        var request = new AnalysisRequest(
            parsed.GetRequiredValue(_file),
            parsed.GetValue(_goal) == "maximize" ? Goal.Maximize : Goal.Minimize
        )
        {
            System = parsed.GetValue(_system) ?? [],
            Value = parsed.GetValue(_value),
            Replication = parsed.GetValue(_replication),
            Where = parsed.GetValue(_where) ?? [],
            Wide = parsed.GetValue(_wide),
            Paired = parsed.GetValue(_paired),
            Delta = parsed.GetValue(_delta),
            Confidence = parsed.GetValue(_confidence),
            Header = parsed.GetValue(_header) is { } header ? header == "yes" : null,
            Sheet = parsed.GetValue(_sheet),
        };
        var page = _report.Open(parsed);
        var result = await Task.Run(() => Analyzer.Run(request), interrupt).WaitAsync(interrupt);
        Terminal.Note(result.Reading);
        if (json)
        {
            Terminal.WriteJson(result);
        }
        else
        {
            Terminal.WriteParagraphs(AnalysisSummary.Paragraphs(result));
        }

        page?.Write(AnalysisReport.Build(Path.GetFileName(request.Path), result, ReportOption.CommandLine(parsed)));
        return ExitCode.Done;
    }
}
