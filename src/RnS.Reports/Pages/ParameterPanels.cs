using OxyPlot;
using RnS.Reports.Charts;
using static System.FormattableString;

namespace RnS.Reports.Pages;

/// <summary>The part of a report that shows how the estimate varies with each parameter.</summary>
internal static class ParameterPanels
{
    private const int MaxParameters = 24;
    private const int MaxRows = 12;

    private const double LevelRadius = 2.5;
    private const double PickRadius = 5.5;

    public static Html Draw(IEnumerable<SystemEstimate> systems, SelectionResult result)
    {
        var (effects, more) = ParameterEffect.Gather(systems, MaxParameters);
        if (effects.Count == 0)
        {
            return Html.None;
        }

        var omitted = more > 0 ? Invariant($" {more:N0} more parameters are in systems.csv.") : "";
        return Html.Of(
            $"<h2 class=\"part\">How the {result.Measure} varies with each parameter</h2>\n"
                + $"<p class=\"note\">These describe the estimates and carry no guarantee. "
                + $"The other parameters vary too, and systems that were set aside early rest on\n"
                + $"few replications, so the best at a value may be a lucky one.{omitted}</p>\n"
                + $"{Blocks.Grid(effects.Select(effect => Card(effect, result)))}"
        );
    }

    private static Html Card(ParameterEffect effect, SelectionResult result)
    {
        if (effect.IsLabel)
        {
            return Blocks.Card(
                Blocks.Shorten(effect.Name),
                "",
                Blocks.Empty("It has too many different values to draw.")
            );
        }

        return effect.IsNumeric ? Curve(effect, result) : Rows(effect, result);
    }

    private static Html Curve(ParameterEffect effect, SelectionResult result)
    {
        var name = Blocks.Shorten(effect.Name);
        var levels = effect.Levels.Select(level => level.Level).ToList();
        var best = levels.ConvertAll(level => new DataPoint(level.At, level.Best(result.Goal)));
        var means = levels.ConvertAll(level => new DataPoint(level.At, level.Mean));
        var picks = result
            .Selected.Take(MaxRows)
            .Select(pick => new DataPoint(
                ParameterEffect.Number(pick.Parameters.GetValueOrDefault(effect.Name)) ?? double.NaN,
                pick.Estimate ?? double.NaN
            ))
            .Where(point => point.IsDefined())
            .ToList();
        List<DataPoint> all = [.. best, .. means, .. picks];
        var across = Scale.Around(all.Select(point => point.X)) with
        {
            LeastStep = levels.All(level => double.IsInteger(level.At)) ? 1 : 0,
        };
        var pickLabel = result.Status == SelectionStatus.Selected ? "selected" : "leading";
        var chart = new Chart(across, Scale.Around(all.Select(point => point.Y)))
            .Line(means, MarkRole.Muted, "average")
            .Line(best, MarkRole.Main, "best")
            .Dots(best, MarkRole.Main, LevelRadius)
            .Dots(picks, MarkRole.Pick, PickRadius, picks.Count == 0 ? null : pickLabel);
        var peak = result.Goal == Goal.Maximize ? best.MaxBy(point => point.Y) : best.MinBy(point => point.Y);
        var summary = effect.IsBinned
            ? Invariant($"Its values are grouped in {levels.Count} ranges. ")
                + $"The best estimate is near {Words.Rounded(peak.X, 4)}."
            : Invariant($"The best estimate is at {peak.X}.");
        return Blocks.Card(name, summary, chart.Draw(summary, name));
    }

    private static Html Rows(ParameterEffect effect, SelectionResult result)
    {
        var levels = effect
            .Levels.OrderBy(value => (result.Goal == Goal.Maximize ? -1 : 1) * value.Level.Best(result.Goal))
            .ToList();
        var delta = result.Guarantee.Delta
            ?? RunPanels.Resolution(
                levels.SelectMany(value => new double?[] { value.Level.Lowest, value.Level.Highest })
            );
        var rows = levels
            .Take(MaxRows)
            .Select(value => new IntervalRow(
                value.Name,
                value.Level.Mean,
                value.Level.Lowest,
                value.Level.Highest,
                Words.Value(value.Level.Best(result.Goal), delta),
                Words.Value(value.Level.Mean, delta),
                Invariant($"{value.Level.Systems:N0}")
            ));
        var omitted =
            levels.Count > MaxRows ? Invariant($" These are the best {MaxRows} of {levels.Count:N0} values.") : "";
        return Blocks.Card(
            Blocks.Shorten(effect.Name),
            "A dot is the average of the systems with that value, "
                + "and its bar runs from their lowest estimate to their highest."
                + omitted,
            IntervalTable.Draw(["Value", $"Estimated {result.Measure}", "Best", "Average", "Systems"], [.. rows]),
            wide: true
        );
    }
}
