using RnS.Reports;
using RnS.Reports.Pages;
using RnS.Results;
using static System.FormattableString;

namespace RnS.Hosting.Dashboard;

/// <summary>The page of one run.</summary>
internal static class RunView
{
    private const int MostSilos = 64;

    public static View Draw(RunStatus status)
    {
        var (name, charts) = (Blocks.Shorten(status.Name), new RunCharts(status));
        var leaders = status.Result is { } result
            ? RunPanels.Leaders(result, status)
            : RunPanels.Leaders(status.Leaders, status.Measure, status.Delta, picked: 1, "leading");
        var body = Html.Of(
            $"""
            <div class="title"><h1>{name}</h1>{Badge(status)}<p>{RunPanels.Question(
                status.Goal,
                status.Measure,
                status.Systems,
                status.Procedure
            )}</p></div>
            {Headline(status)}{Blocks.Figures(Figures(status))}
            {Blocks.Grid(charts.Progress(), charts.Open(), leaders, charts.Effort(), charts.Leader(), Silos(status))}
            """
        );
        return new($"{name}: {Json.Word(status.State)}", body, status.State == RunState.Running);
    }

    public static Html Badge(RunStatus status) =>
        Html.Of($"<span class=\"badge {Json.Word(status.State)}\">{Json.Word(status.State)}</span>");

    /// <summary>With no forecast the bar has no value, which a screen reader speaks as busy.</summary>
    public static Html Progress(RunStatus status) =>
        Html.Of(
            $"<progress aria-label=\"Rough progress\"{(status.Progress is { } share ? Html.Of($" value=\"{share:0.###}\"") : Html.None)}></progress>"
        );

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
        yield return status.CertifiedGap is { } gap
            ? RunPanels.Gap(gap, status.Delta)
            : (
                "Work done",
                status.Progress is { } share ? Invariant($"{Math.Floor(100 * share)}%") : "-",
                "no certified gap"
            );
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

    private static Html Silos(RunStatus status)
    {
        var rows = status
            .Silos.Take(MostSilos)
            .Select(silo =>
                Html.Of(
                    $"""
                    <tr><th scope="row">{silo.Name}</th><td class="bar"><progress aria-label="Busy slots" value="{silo.Busy}" max="{Math.Max(
                        1,
                        silo.Slots
                    )}"></progress></td>
                    <td class="number">{silo.Busy:0.0} of {silo.Slots:N0}</td><td class="number optional">{silo.Replications:N0}</td></tr>
                    """
                )
            );
        var table = Html.Of(
            $"""
            <table class="list"><thead><tr><th scope="col">Silo</th><th scope="col">Load</th><th scope="col" class="number">Slots busy</th>
            <th scope="col" class="number optional">Replications</th></tr></thead><tbody>{rows}</tbody></table>
            """
        );
        return Blocks.Card(
            "Load on each silo",
            "The slots lately busy with this run. Other runs may be using the rest."
                + (
                    status.Silos.Count > MostSilos
                        ? Invariant($" {status.Silos.Count - MostSilos:N0} more are not listed.")
                        : ""
                ),
            status.Silos.Count == 0 ? Blocks.Empty("No silo is working on this run.") : table,
            wide: true
        );
    }
}
