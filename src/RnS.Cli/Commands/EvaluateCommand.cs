using System.CommandLine;
using System.Diagnostics;
using RnS.Cli.Running;
using RnS.Cli.Shell;
using RnS.Evaluation;
using RnS.Experiments.Files;
using RnS.Reports.Pages;
using RnS.Results;

namespace RnS.Cli.Commands;

internal sealed class EvaluateCommand : CliCommand
{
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
    private readonly OverrideOptions _overrides;

    public EvaluateCommand()
        : base("evaluate", "Repeat a selection against known truth, and compare procedures side by side.")
    {
        Arguments.Add(_file);
        Options.Add(_trials);
        Options.Add(_procedures);
        _overrides = new(this);
        Options.Add(_workers);
        Options.Add(_report);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, bool json, CancellationToken interrupt)
    {
        var trials =
            parsed.GetValue(_trials) is var count && count > 0
                ? count
                : throw new InvalidInputException($"--trials must be at least 1, not {count}.");
        var experiments = Load(parsed);
        var page = _report.Open(parsed);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
        stop.CancelAfter(
            experiments[0].TimeLimit is { } limit && limit < LongestLimit ? limit : Timeout.InfiniteTimeSpan
        );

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
            Terminal.Write(string.Join("\n\n", Paragraphs(experiments[0].Name, report)));
        }

        page?.Write(
            EvaluationPanels.Build(
                experiments[0].Name,
                report,
                ReportOption.CommandLine(parsed)
                    + (_overrides.Read(parsed).Seed is null ? $" --seed {report.Seed}" : "")
            )
        );
        return report.Interrupted ? ExitCode.Stopped : ExitCode.Done;
    }

    /// <summary>A line after a second, and then ever more rarely, down to one a minute.</summary>
    private static Action<long> Progress(int trials)
    {
        var (clock, due) = (Stopwatch.StartNew(), 1.0);
        return done =>
        {
            if (clock.Elapsed.TotalSeconds is var seconds && seconds >= due)
            {
                Terminal.Note(
                    $"{Words.Duration(seconds)}: {done:N0} of {Words.Count(trials, "trial")}"
                        + $"{(done > 0 ? $", about {Words.Duration(seconds * (trials - done) / done)} left" : "")}"
                );
                due = seconds + Math.Clamp(seconds / 3, 2, 60);
            }
        };
    }

    private static IEnumerable<string> Paragraphs(string name, EvaluationReport report)
    {
        static string Rate(double? rate, Interval? interval) =>
            rate is null
                ? "-"
                : $"{rate:F3} ({Math.Floor(1000 * interval!.Low) / 1000:F3} to {Math.Ceiling(1000 * interval.High) / 1000:F3})";

        if (report.Results.Count > 0)
        {
            yield return $"{name}: {Words.Count(report.Results[0].Trials, "trial")} on "
                + $"{Words.Question(report.Systems, report.Delta, report.Confidence, report.Budget)}, seed {report.Seed}";
            yield return Terminal.Table([
                ["procedure", "guarantee", "good", "correct", "replications", "rounds"],
                .. report.Results.Select(score =>
                    new[]
                    {
                        score.Label(),
                        Json.Word(score.Guarantee),
                        Rate(score.GoodSelectionRate, score.GoodSelectionInterval),
                        Rate(score.CorrectSelectionRate, score.CorrectSelectionInterval),
                        $"{score.MeanReplications:N0}{(score.MeanReplicationsInterval is { } interval ? $" ± {interval.High - score.MeanReplications:N0}" : "")}",
                        $"{score.MeanRounds:N1}",
                    }
                ),
            ]);
            yield return "A good pick is within delta of the best; a correct one is the best. Ranges are 95% confidence intervals.";
        }

        foreach (var warning in report.Warnings)
        {
            yield return Outcome.Wrap($"Warning: {warning}");
        }
    }

    /// <summary>One experiment for each procedure. A seed that the first draws serves them all.</summary>
    private List<Experiment> Load(ParseResult parsed)
    {
        var (overrides, experiments) = (_overrides.Read(parsed), new List<Experiment>());
        foreach (var procedure in (parsed.GetValue(_procedures) ?? []).Distinct().DefaultIfEmpty())
        {
            experiments.Add(ExperimentReader.Load(parsed.GetValue(_file)!, overrides with { Procedure = procedure }));
            overrides = overrides with { Seed = experiments[0].Study.Options.Seed };
        }

        return experiments;
    }
}
