using System.CommandLine;
using System.Diagnostics;
using RnS.Cli.Shell;
using RnS.Evaluation;
using RnS.Experiments.Files;
using RnS.Reports.Pages;
using RnS.Results;

namespace RnS.Cli.Commands;

internal sealed class EvaluateCommand : CliCommand
{
    // Progress is shown after a second, and then after each further third of the time so far.
    private const double FirstProgressSeconds = 1;
    private const double ElapsedPerInterval = 3;
    private const double ShortestIntervalSeconds = 2;
    private const double LongestIntervalSeconds = 60;

    /// <summary>The longest that a timer can wait.</summary>
    private static readonly TimeSpan LongestLimit = TimeSpan.FromDays(49);

    private readonly Argument<string> _file = new("FILE")
    {
        Description = "An experiment whose model knows the true values, or whose systems have a 'truth' parameter.",
    };
    private readonly Option<int> _trials = new("--trials")
    {
        Description = "How many times to repeat the selection.",
        DefaultValueFactory = _ => 100,
    };
    private readonly Option<string[]> _procedures = new("--procedure")
    {
        Description = "A name, or '{name: awd, first_stage: 20}'. Repeat it to compare procedures.",
    };
    private readonly Option<int> _workers = OverrideOptions.Workers();
    private readonly ReportOption _report = new();
    private readonly EncodingOption _encoding = new();
    private readonly OverrideOptions _overrides;

    public EvaluateCommand()
        : base("evaluate", "Repeat a selection against known truth, and compare procedures side by side.")
    {
        Arguments.Add(_file);
        Options.Add(_trials);
        Options.Add(_procedures);
        _overrides = new(this);
        Options.Add(_encoding);
        Options.Add(_workers);
        Options.Add(_report);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, bool json, CancellationToken interrupt)
    {
        var trials = parsed.GetValue(_trials);
        if (trials < 1)
        {
            throw new InvalidInputException($"--trials must be at least 1, not {trials}.");
        }
        var experiments = Load(parsed);
        var page = _report.Open(parsed);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
        if (experiments[0].TimeLimit is { } limit && limit < LongestLimit)
        {
            stop.CancelAfter(limit);
        }

        var report = await Evaluator.RunAsync(
            experiments.ConvertAll(experiment => experiment.Study),
            trials,
            parsed.GetValue(_workers),
            Progress(trials),
            stop.Token
        );
        if (json)
        {
            Terminal.WriteJson(report);
        }
        else
        {
            Terminal.WriteParagraphs(EvaluationSummary.Paragraphs(experiments[0].Name, report));
        }

        if (page is not null)
        {
            var seedFlag = _overrides.Read(parsed).Seed is null ? $" --seed {report.Seed}" : "";
            page.Write(
                EvaluationPanels.Build(experiments[0].Name, report, ReportOption.CommandLine(parsed) + seedFlag)
            );
        }

        return report.Interrupted ? ExitCode.Stopped : ExitCode.Done;
    }

    private static Action<long> Progress(int trials)
    {
        var clock = Stopwatch.StartNew();
        var due = FirstProgressSeconds;
        return done =>
        {
            var elapsed = clock.Elapsed.TotalSeconds;
            if (elapsed < due)
            {
                return;
            }

            var left = done > 0 ? $", about {Words.Duration(elapsed * (trials - done) / done)} left" : "";
            Terminal.Note($"{Words.Duration(elapsed)}: {done:N0} of {Words.Count(trials, "trial")}{left}");
            due = elapsed + Math.Clamp(elapsed / ElapsedPerInterval, ShortestIntervalSeconds, LongestIntervalSeconds);
        };
    }

    /// <summary>One experiment for each procedure. A seed that the first draws serves them all.</summary>
    private List<Experiment> Load(ParseResult parsed)
    {
        var overrides = _overrides.Read(parsed);
        var decoding = _encoding.Read(parsed);
        var experiments = new List<Experiment>();
        foreach (var procedure in (parsed.GetValue(_procedures) ?? []).Distinct().DefaultIfEmpty())
        {
            experiments.Add(
                ExperimentReader.Load(parsed.GetValue(_file)!, overrides with { Procedure = procedure }, decoding)
            );
            overrides = overrides with { Seed = experiments[0].Study.Options.Seed };
        }

        return experiments;
    }
}
