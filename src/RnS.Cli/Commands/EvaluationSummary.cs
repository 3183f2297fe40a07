using RnS.Cli.Shell;
using RnS.Evaluation;
using RnS.Results;

namespace RnS.Cli.Commands;

/// <summary>The text that <c>rns evaluate</c> prints.</summary>
internal static class EvaluationSummary
{
    public static IEnumerable<string> Paragraphs(string name, EvaluationReport report)
    {
        if (report.Results.Count > 0)
        {
            var question = Words.Question(report.Systems, report.Delta, report.Confidence, report.Budget);
            yield return $"{DisplayNames.OneLine(name)}: {Words.Count(report.Results[0].Trials, "trial")} "
                + $"on {question}, seed {report.Seed}";
            yield return Table(report);
            yield return "A good pick is within delta of the best; a correct one is the best. "
                + "Ranges are 95% confidence intervals.";
        }

        foreach (var warning in report.Warnings)
        {
            yield return Terminal.WarningParagraph(warning);
        }
    }

    private static string Table(EvaluationReport report)
    {
        string[] header = ["procedure", "guarantee", "good", "correct", "replications", "rounds"];
        var rows = report.Results.Select(score =>
            new[]
            {
                score.Label(),
                Json.Word(score.Guarantee),
                Rate(score.GoodSelectionRate, score.GoodSelectionInterval),
                Rate(score.CorrectSelectionRate, score.CorrectSelectionInterval),
                MeanWithMargin(score.MeanReplications, score.MeanReplicationsInterval),
                $"{score.MeanRounds:N1}",
            }
        );
        return Terminal.Table([header, .. rows]);
    }

    private static string MeanWithMargin(double mean, Interval? interval) =>
        interval is null ? $"{mean:N0}" : $"{mean:N0} ± {interval.High - mean:N0}";

    private static string Rate(double? rate, Interval? interval)
    {
        if (rate is null)
        {
            return "-";
        }

        // The ends are rounded outwards to three decimals, so that the interval never looks narrower than it is.
        const double Scale = 1000;
        var low = Math.Floor(Scale * interval!.Low) / Scale;
        var high = Math.Ceiling(Scale * interval.High) / Scale;
        return $"{rate:F3} ({low:F3} to {high:F3})";
    }
}
