using System.CommandLine;
using System.CommandLine.Parsing;
using RnS.Cli.Shell;
using RnS.Experiments.Files;
using RnS.Reports.Analysis;
using RnS.Reports.Pages;

namespace RnS.Cli.Commands;

internal sealed class AnalyzeCommand : CliCommand
{
    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "One or more CSV, TSV or xlsx tables of results, or - for standard input.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<Goal> _goal = new("--goal")
    {
        Description = "Which direction is better.",
        HelpName = "maximize|minimize",
        Required = true,
        CustomParser = ParseGoal,
    };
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
    private readonly Option<string[]> _ignore = new("--ignore")
    {
        Description = "A column that plays no part. May be repeated.",
        HelpName = "COL",
    };
    private readonly Option<string[]> _keep = new("--keep")
    {
        Description = "With --wide, a column that holds results, whatever it looks like. May be repeated.",
        HelpName = "COL",
    };
    private readonly Option<int?> _footer = new("--footer")
    {
        Description = "How many rows at the end are no results. By default it is inferred.",
        HelpName = "N",
    };
    private readonly Option<bool> _byFile = new("--by-file")
    {
        Description = "Each file holds a system of its own, named after it.",
    };
    private readonly Option<string?> _sd = new("--sd")
    {
        Description = "In a table of means, the column of standard deviations.",
        HelpName = "COL",
    };
    private readonly Option<string?> _count = new("--count")
    {
        Description = "In a table of means, the column that counts the replications.",
        HelpName = "COL",
    };
    private readonly Option<long?> _runs = new("--runs")
    {
        Description = "In a table of means without counts, the replications of each system.",
        HelpName = "N",
    };
    private readonly EncodingOption _encoding = new();
    private readonly ReportOption _report = new();

    public AnalyzeCommand()
        : base("analyze", "Find the best system in results that already exist.")
    {
        // The parser would take a misspelt flag for one more file.
        _files.Validators.Add(result =>
        {
            if (result.Tokens.Any(token => token.Value.StartsWith("--", StringComparison.Ordinal)))
            {
                result.AddError("A file's name may not start with two dashes.");
            }
        });
        Arguments.Add(_files);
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
                _footer,
                _ignore,
                _keep,
                _byFile,
                _sd,
                _count,
                _runs,
                _sheet,
                _encoding,
                _report,
            ],
            Options.Add
        );
    }

    protected override async Task<int> RunAsync(ParseResult parsed, bool json, CancellationToken interrupt)
    {
        var files = parsed.GetRequiredValue(_files);
        var request = new AnalysisRequest(files[0], parsed.GetValue(_goal))
        {
            MorePaths = files[1..],
            ByFile = parsed.GetValue(_byFile),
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
            Encoding = parsed.GetValue(_encoding),
            Ignore = parsed.GetValue(_ignore) ?? [],
            Keep = parsed.GetValue(_keep) ?? [],
            Footer = parsed.GetValue(_footer),
            Sd = parsed.GetValue(_sd),
            Count = parsed.GetValue(_count),
            Runs = parsed.GetValue(_runs),
        };
        var page = _report.Open(parsed);
        var result = await Task.Run(() => Analyzer.Run(request), interrupt).WaitAsync(interrupt);
        Terminal.Note(AnalysisSummary.Reading(result));
        if (json)
        {
            Terminal.WriteJson(result);
        }
        else
        {
            Terminal.WriteParagraphs(AnalysisSummary.Paragraphs(result));
        }

        page?.Write(
            AnalysisReport.Build(Path.GetFileName(result.Reading[0].File), result, ReportOption.CommandLine(parsed))
        );
        return ExitCode.Done;
    }

    private static Goal ParseGoal(ArgumentResult result)
    {
        var goal = GoalWords.Parse(result.Tokens[0].Value);
        if (goal is null)
        {
            result.AddError($"--goal must be maximize or minimize, not '{result.Tokens[0].Value}'.");
        }

        return goal.GetValueOrDefault();
    }
}
