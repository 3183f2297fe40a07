using RnS.Reports.Analysis;
using RnS.Reports.Charts;
using static System.FormattableString;

namespace RnS.Reports.Pages;

/// <summary>The report of <c>rns analyze</c>.</summary>
internal static class AnalysisReport
{
    private const int MaxRows = 30;

    public static Report Build(string name, AnalysisResult result, string command)
    {
        var sentences = result.Sentences().ToList();
        var leaders = result.Selected.Concat(result.Rivals);
        return new(
            name,
            RunPanels.Question(result.Goal, result.Measure, result.Systems, "a table of results"),
            Blocks.Paragraph(string.Join(' ', result.Reading.Select(table => table.Text))),
            Blocks.Headline(
                result.Guarantee.Met ? "selected" : "stopped",
                sentences[0],
                Blocks.Paragraph(string.Join(' ', sentences.Skip(1))),
                Blocks.Warnings(result.Warnings)
            ),
            Blocks.Figures(
                (
                    "Could be best",
                    Invariant($"{result.PossibleBest.Count:N0}"),
                    $"of {Words.Count(result.Systems, "system")}"
                ),
                ("Replications", Invariant($"{result.Replications:N0}"), result.Paired ? "paired" : "independent"),
                ("Missing values", Invariant($"{result.Missing:N0}"), "empty or NA, and left out")
            ),
            Blocks.Grid(
                result.Systems > 1 ? Comparisons(result) : Html.None,
                RunPanels.Leaders(
                    [.. leaders.Select(system => system with { Name = result.Names[system.Name] })],
                    result.Measure,
                    result.Guarantee.Delta,
                    picked: 1,
                    "leading"
                ),
                Blocks.Card(
                    "How to reproduce this analysis",
                    "The command, as it was given.",
                    Blocks.Code(command),
                    wide: true
                )
            )
        );
    }

    private static Html Comparisons(AnalysisResult result)
    {
        // The possible best come first, as a noisy one may rank below many that are ruled out.
        var first = result.Intervals[0];
        var second = result.Intervals[1];
        var rows = result
            .Intervals.OrderBy(system => !system.PossibleBest)
            .Take(MaxRows)
            .Select(system => new IntervalRow(
                result.Names[system.Name],
                system.Estimate - (ReferenceEquals(system, first) ? second : first).Estimate,
                system.Lower ?? double.NegativeInfinity,
                system.Upper ?? double.PositiveInfinity,
                system.PossibleBest ? "yes" : "no",
                system is { Lower: null, Upper: null }
                    ? "unknown"
                    : $"{AnalysisText.Number(system.Lower ?? double.NegativeInfinity, 4)} to "
                        + AnalysisText.Number(system.Upper ?? double.PositiveInfinity, 4),
                Words.Value(system.Estimate, result.Guarantee.Delta),
                Invariant($"{system.N:N0}")
            ));
        var promise =
            result.Guarantee.Kind == GuaranteeKind.None
                ? "Nothing is promised of these bars: the reason is given above."
                : Invariant($"All the bars hold together with {100 * result.Guarantee.Confidence:0.######}% ")
                    + "confidence, on the assumption above.";
        var betterSide = result.Goal == Goal.Maximize ? "right" : "left";
        var omitted =
            result.Systems > MaxRows
                ? Invariant($" These are {MaxRows} of {result.Systems:N0} systems; --json lists them all.")
                : "";
        return Blocks.Card(
            "Each system against the best of the others",
            $"{promise} A system could be the best if its bar goes {betterSide} of the dashed line at 0. "
                + $"A bar that reaches the edge has no bound there.{omitted}",
            IntervalTable.Draw(
                ["System", "Mean minus the best other", "Could be best", "Interval", "Mean", "Replications"],
                [.. rows],
                target: 0
            ),
            wide: true
        );
    }
}
