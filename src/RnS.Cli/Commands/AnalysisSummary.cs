using RnS.Cli.Shell;
using RnS.Reports.Analysis;
using RnS.Results;
using static System.FormattableString;

namespace RnS.Cli.Commands;

/// <summary>The text that <c>rns analyze</c> prints.</summary>
internal static class AnalysisSummary
{
    private const int RowsShown = 12;

    /// <summary>How each table was read, which is shown before the verdict.</summary>
    public static string Reading(AnalysisResult result)
    {
        var lines = result.Reading.Take(RowsShown).Select(table => Terminal.Wrap(DisplayNames.OneLine(table.Text)));
        var rest = result.Reading.Count - RowsShown;
        return string.Join('\n', rest > 0 ? lines.Append(Invariant($"… and {rest:N0} more files.")) : lines);
    }

    public static IEnumerable<string> Paragraphs(AnalysisResult result) =>
        [
            string.Join('\n', result.Sentences().Select(Terminal.Wrap)),
            Table(result),
            .. result.Warnings.Select(Terminal.WarningParagraph),
        ];

    private static string Table(AnalysisResult result)
    {
        var lastHeading = result.FreshReplications > 0 ? "fresh sample" : "";
        string[] header = ["system", "n", "mean", "sd", "minus the best other", "could be best", lastHeading];

        // The systems that could be best come first, as a noisy one may rank below many that are ruled out.
        var rows = result
            .Intervals.OrderBy(system => !system.PossibleBest)
            .Take(RowsShown)
            .Select(system =>
                new[]
                {
                    result.Names[system.Name],
                    Invariant($"{system.N:N0}"),
                    AnalysisText.Number(system.Estimate, 6),
                    AnalysisText.Number(system.Sd, 4),
                    Range(system.Lower, system.Upper),
                    system.PossibleBest ? "yes" : "no",
                    result.FreshReplications > 0 ? Invariant($"{system.FreshReplications:N0}") : "",
                }
            );
        var table = Terminal.Table([header, .. rows]);
        if (result.Systems > RowsShown)
        {
            table += Invariant($"\n  … and {result.Systems - RowsShown:N0} more; --json lists them all.");
        }

        return table;
    }

    private static string Range(double? lower, double? upper) =>
        (lower, upper) switch
        {
            (null, null) => "unknown",
            (null, _) => $"at most {AnalysisText.Number(upper, 4)}",
            (_, null) => $"at least {AnalysisText.Number(lower, 4)}",
            _ => $"{AnalysisText.Number(lower, 4)} to {AnalysisText.Number(upper, 4)}",
        };
}
