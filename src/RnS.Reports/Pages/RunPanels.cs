using RnS.Reports.Charts;
using RnS.Results;
using static System.FormattableString;

namespace RnS.Reports.Pages;

/// <summary>A run's answer and its leaders, as both the live page and the report show them.</summary>
internal static class RunPanels
{
    private const int MaxShown = 12;
    private const int MaxParameters = 24;

    /// <summary>Only a guarantee that was reached is shown in the colour of success.</summary>
    public static Html Decision(SelectionResult result) =>
        Blocks.Headline(
            result is { Status: SelectionStatus.Selected, Guarantee.Met: false } ? "neutral" : Json.Word(result.Status),
            Verdict.Decision(result),
            result.Selected is [var only] ? Parameters(only) : Html.None,
            Blocks.Paragraph(Verdict.Promise(result)),
            Verdict.Unseen(result) is { } unseen ? Blocks.Paragraph(unseen) : Html.None,
            result.Error is { } error ? Blocks.Code(error) : Html.None,
            Blocks.Warnings(result.Warnings)
        );

    public static Html Parameters(SystemEstimate system)
    {
        var shown = system
            .Parameters.Take(MaxParameters)
            .Select(parameter =>
                Html.Of(
                    $"<li><bdi>{Blocks.Shorten(parameter.Key)}</bdi> "
                        + $"<b>{Blocks.Shorten(SimulatedSystem.Format(parameter.Value))}</b></li>"
                )
            );
        var rest =
            system.Parameters.Count > MaxParameters
                ? Html.Of($"<li>and {system.Parameters.Count - MaxParameters:N0} more</li>")
                : Html.None;
        return system.Parameters.Count == 0
            ? Html.None
            : Html.Of($"<ul class=\"parameters\" aria-label=\"Parameters\">{shown}{rest}</ul>");
    }

    /// <summary>The question in a few words, such as "Highest mean of 3,249 systems, by race".</summary>
    public static string Question(Goal goal, string measure, int systems, string method)
    {
        var extreme = goal == Goal.Maximize ? "Highest" : "Lowest";
        return $"{extreme} {measure} of {Words.Count(systems, "system")}, by {method}";
    }

    public static (string Label, string Value, string Note) Gap(double gap, double? delta)
    {
        var relation = gap <= delta ? "within" : "to reach";
        var note = delta is null ? "" : Invariant($"{relation} delta {delta}");
        return ("Certified gap", Invariant($"{Verdict.RoundUp(gap)}"), note);
    }

    /// <summary>
    /// The spread of the estimates. Without a delta it decides how many digits are shown, so that estimates that differ
    /// also read differently.
    /// </summary>
    public static double? Resolution(IEnumerable<double?> estimates)
    {
        var spread = estimates.Max() - estimates.Min();
        return spread > 0 ? spread : null;
    }

    /// <summary>The status lists more rivals than the result does, and is used if it is at hand.</summary>
    public static Html Leaders(SelectionResult result, RunStatus? status) =>
        Leaders(
            status?.Leaders ?? [.. result.Selected, .. result.Rivals],
            result.Measure,
            result.Guarantee.Delta,
            result.Selected.Count,
            result.Status == SelectionStatus.Selected ? "selected" : "leading"
        );

    /// <summary>The first <paramref name="picked"/> systems get the <paramref name="mark"/>.</summary>
    public static Html Leaders(
        IReadOnlyList<SystemEstimate> systems,
        string measure,
        double? delta,
        int picked,
        string mark
    )
    {
        // S/√n is the standard error of an average, and says nothing of a variance's or a quantile's.
        var isProbability = measure.StartsWith("probability", StringComparison.Ordinal);
        var isAverage = isProbability || measure == Measure.Mean.ToString();
        var least = isProbability ? 0 : double.MinValue;
        var most = isProbability ? 1 : double.MaxValue;
        var resolution = delta ?? Resolution(systems.Select(system => system.Estimate));
        var rows = systems
            .Take(MaxShown)
            .Select(
                (system, place) =>
                {
                    var reach = isAverage ? 2 * system.Sd / Math.Sqrt(system.N) : null;
                    double? End(int side) =>
                        system.Estimate + (side * reach) is { } end ? Math.Clamp(end, least, most) : null;
                    string[] cells =
                    [
                        Words.Value(system.Estimate, resolution),
                        reach is null ? "-" : Words.Rounded(reach.Value, 2),
                        Invariant($"{system.N:N0}"),
                    ];
                    return new IntervalRow(system.Name, system.Estimate, End(-1), End(1), cells)
                    {
                        Mark = place < picked ? mark : null,
                    };
                }
            )
            .ToList();
        var explanation = isAverage
            ? "Bars reach two standard errors (SE) each way: a rough guide to one system at a time. "
                + "They do not hold for all at once and are not the guarantee. "
                + "The best of many estimates tends to be flattered by luck."
            : $"There are no bars, as a run keeps no standard error for a {measure}. "
                + "The best of many estimates tends to be flattered by luck.";
        var table =
            rows.Count == 0
                ? Blocks.Empty("No replication has finished.")
                : IntervalTable.Draw(["System", $"Estimated {measure}", "Estimate", "± 2 SE", "Replications"], rows);
        return Blocks.Card("The leader and its rivals", explanation, table, wide: true);
    }
}
