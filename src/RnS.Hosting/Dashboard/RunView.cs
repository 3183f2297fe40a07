using RnS.Reports;
using RnS.Reports.Pages;
using RnS.Results;
using static System.FormattableString;

namespace RnS.Hosting.Dashboard;

/// <summary>The page of one run.</summary>
internal static class RunView
{
    private const int MaxSilos = 64;

    public static View Draw(RunStatus status)
    {
        var name = Blocks.Shorten(status.Name);
        var charts = new RunCharts(status);
        var leaders = status.Result is { } result
            ? RunPanels.Leaders(result, status)
            : RunPanels.Leaders(status.Leaders, status.Measure, status.Delta, picked: 1, "leading");
        var question = RunPanels.Question(status.Goal, status.Measure, status.Systems, status.Procedure);
        var body = Html.Of(
            $"""
            <div class="title"><h1>{name}</h1>{Badge(status)}<p>{question}</p></div>
            {Headline(status)}{Blocks.Figures(Figures(status))}
            {Blocks.Grid(charts.Progress(), charts.Open(), leaders, charts.Effort(), charts.Leader(), Silos(status))}
            """
        );
        return new($"{name}: {Json.Word(status.State)}", body, status.State == RunState.Running);
    }

    public static Html Badge(RunStatus status) =>
        Html.Of($"<span class=\"badge {Json.Word(status.State)}\">{Json.Word(status.State)}</span>");

    /// <summary>With no forecast the bar has no value, which a screen reader speaks as busy.</summary>
    public static Html Progress(RunStatus status)
    {
        var value = status.Progress is { } share ? Html.Of($" value=\"{share:0.###}\"") : Html.None;
        return Html.Of($"<progress aria-label=\"Rough progress\"{value}></progress>");
    }

    private static Html Headline(RunStatus status) =>
        status switch
        {
            { State: not RunState.Running, Result: { } result } => RunPanels.Decision(result),
            { State: not RunState.Running } => Blocks.Headline(
                "failed",
                "The run could not go on",
                Blocks.Code(status.Error ?? ""),
                Blocks.Paragraph("Its last checkpoint is kept.")
            ),
            { Leaders: [var leader, ..] } => Blocks.Headline(
                "running",
                $"Leading so far: {Blocks.Shorten(leader.Name)}",
                RunPanels.Parameters(leader),
                Progress(status)
            ),
            _ => Blocks.Headline("running", "Waiting for the first replications", Progress(status)),
        };

    private static IEnumerable<(string, string, string)> Figures(RunStatus status)
    {
        if (status.CertifiedGap is { } gap)
        {
            yield return RunPanels.Gap(gap, status.Delta);
        }
        else
        {
            var done = status.Progress is { } share ? Invariant($"{Math.Floor(100 * share)}%") : "-";
            yield return ("Work done", done, "no certified gap");
        }

        yield return ("Open systems", Invariant($"{status.Open:N0}"), Invariant($"of {status.Systems:N0}"));
        yield return (
            "Replications",
            Invariant($"{status.Replications:N0}"),
            status.Budget is { } budget ? Invariant($"budget {budget:N0}") : Words.Count(status.Rounds, "round")
        );
        if (status.State == RunState.Running)
        {
            yield return (
                "Slots busy",
                Invariant($"{status.Silos.Sum(silo => silo.Busy):0.#} of {status.Silos.Sum(silo => silo.Slots):N0}"),
                $"on {Words.Count(status.Silos.Count, "silo")}"
            );
            yield return (
                "Rough time left",
                status.SecondsLeft is { } left ? Words.Duration(left) : "unknown",
                $"after {Words.Duration(status.Seconds)}"
            );
        }
        else
        {
            yield return (
                "Time",
                Words.Duration(status.Seconds),
                status.Spent is { } spent ? $"{Words.Duration(spent.SimulationSeconds)} in the model" : ""
            );
        }
    }

    private static Html SiloRow(SiloLoad silo)
    {
        var slots = Math.Max(1, silo.Slots);
        return Html.Of(
            $"""
            <tr><th scope="row">{silo.Name}</th>
            <td class="bar"><progress aria-label="Busy slots" value="{silo.Busy}" max="{slots}"></progress></td>
            <td class="number">{silo.Busy:0.0} of {silo.Slots:N0}</td>
            <td class="number optional">{silo.Replications:N0}</td></tr>
            """
        );
    }

    private static Html Silos(RunStatus status)
    {
        var rows = status.Silos.Take(MaxSilos).Select(SiloRow);
        var table = Html.Of(
            $"""
            <table class="list"><thead><tr><th scope="col">Silo</th><th scope="col">Load</th>
            <th scope="col" class="number">Slots busy</th>
            <th scope="col" class="number optional">Replications</th></tr></thead><tbody>{rows}</tbody></table>
            """
        );
        var caption = "The slots lately busy with this run. Other runs may be using the rest.";
        if (status.Silos.Count > MaxSilos)
        {
            caption += Invariant($" {status.Silos.Count - MaxSilos:N0} more are not listed.");
        }

        var content = status.Silos.Count == 0 ? Blocks.Empty("No silo is working on this run.") : table;
        return Blocks.Card("Load on each silo", caption, content, wide: true);
    }
}
