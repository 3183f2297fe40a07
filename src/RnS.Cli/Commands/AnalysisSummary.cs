using RnS.Cli.Shell;
using RnS.Reports.Analysis;
using static System.FormattableString;

namespace RnS.Cli.Commands;

/// <summary>The text that <c>rns analyze</c> prints.</summary>
internal static class AnalysisSummary
{
    private const int RowsShown = 12;

    public static IEnumerable<string> Paragraphs(AnalysisResult result) =>
        [
            string.Join('\n', result.Sentences().Select(Terminal.Wrap)),
            Table(result),
            .. result.Warnings.Select(Terminal.WarningParagraph),
        ];

    private static string Table(AnalysisResult result)
    {
        var lastHeading = result.MoreReplications > 0 ? "more needed" : "";
        string[] header = ["system", "n", "mean", "sd", "minus the best other", "could be best", lastHeading];

        // The systems that could be best come first, as a noisy one may rank below many that are ruled out.
        var rows = result
            .Intervals.OrderBy(system => !system.PossibleBest)
            .Take(RowsShown)
            .Select(system =>
                new[]
                {
                    system.Name.ReplaceLineEndings(" "),
                    Invariant($"{system.N:N0}"),
                    Invariant($"{system.Estimate:G6}"),
                    Invariant($"{system.Sd:G4}"),
                    Range(system.Lower, system.Upper),
                    system.PossibleBest ? "yes" : "no",
                    system.MoreReplications > 0 ? Invariant($"{system.MoreReplications:N0}") : "",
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
            (null, _) => Invariant($"at most {upper:G4}"),
            (_, null) => Invariant($"at least {lower:G4}"),
            _ => Invariant($"{lower:G4} to {upper:G4}"),
        };
}
