using RnS.Reports;
using RnS.Reports.Pages;
using RnS.Results;
using static System.FormattableString;

namespace RnS.Hosting.Dashboard;

/// <summary>The page that lists a cluster's runs, the running ones first.</summary>
internal static class RunListView
{
    private const int MaxRuns = 200;

    public static View Draw(IReadOnlyList<RunStatus> runs)
    {
        var rows = runs.OrderBy(run => run.State != RunState.Running)
            .ThenByDescending(run => run.Id, StringComparer.Ordinal)
            .Take(MaxRuns)
            .Select(Row);
        var table = Html.Of(
            $"""
            <table class="list"><thead><tr><th scope="col">Run</th><th scope="col">State</th>
            <th scope="col" class="optional">Progress</th><th scope="col">Leader</th>
            <th scope="col" class="number optional">Systems</th>
            <th scope="col" class="number optional">Replications</th>
            <th scope="col" class="number optional">Time</th></tr></thead>
            <tbody>{rows}</tbody></table>
            """
        );
        var counts =
            Invariant($"{runs.Count(run => run.State == RunState.Running):N0} running, {runs.Count:N0} in all")
            + (runs.Count > MaxRuns ? Invariant($"; {MaxRuns} are shown, and 'rns runs' lists them all") : "");
        var content =
            runs.Count == 0 ? Blocks.Empty("There are no runs yet. Start one with: rns run FILE --server URL") : table;
        return new(
            "Runs",
            Html.Of(
                $"<div class=\"title\"><h1>Runs</h1><p>{counts}</p></div><section class=\"card\">{content}</section>"
            ),
            IsOfRunningRun: false
        );
    }

    private static Html Row(RunStatus run)
    {
        var name = Blocks.Shorten(run.Name);
        var progress = run.State == RunState.Running ? RunView.Progress(run) : Html.None;
        var leader = run.Leaders.Count > 0 ? Blocks.Shorten(run.Leaders[0].Name) : "-";
        var time = Words.Duration(run.Seconds);
        return Html.Of(
            $"""
            <tr><th scope="row"><a href="#{run.Id}">{name}</a><small>{run.Id} · {run.Procedure}</small></th>
            <td>{RunView.Badge(run)}</td><td class="bar optional">{progress}</td><td>{leader}</td>
            <td class="number optional">{run.Systems:N0}</td><td class="number optional">{run.Replications:N0}</td>
            <td class="number optional">{time}</td></tr>
            """
        );
    }
}
