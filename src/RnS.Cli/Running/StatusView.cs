using RnS.Cli.Shell;
using RnS.Results;

namespace RnS.Cli.Running;

/// <summary>Describes a run at one moment.</summary>
internal static class StatusView
{
    private const int LeadersShown = 5;

    public static void Print(RunStatus status, bool json)
    {
        if (json)
        {
            Terminal.WriteJson(status);
        }
        else
        {
            Terminal.WriteParagraphs(Paragraphs(status));
        }
    }

    public static string Heading(RunStatus status) =>
        $"{DisplayNames.OneLine(status.Name)}: {status.Procedure} on {Words.Count(status.Systems, "system")}";

    public static string Counts(RunStatus status) =>
        $"round {status.Rounds:N0}, {Words.Count(status.Replications, "replication")}, {status.Open:N0} open"
        + (status.CertifiedGap is { } gap ? $", gap {Words.Rounded(gap, digits: 3)} (to reach {status.Delta})" : "");

    /// <summary>The time so far, and the time left if there is a forecast.</summary>
    public static string Times(RunStatus status)
    {
        var left = status.SecondsLeft is { } seconds ? $", about {Words.Duration(seconds)} left" : "";
        return Words.Duration(status.Seconds) + left;
    }

    public static string Leaders(RunStatus status) =>
        EstimateTable.Draw(status.Leaders.Take(LeadersShown), status.Measure, status.Delta, picked: 0);

    private static IEnumerable<string> Paragraphs(RunStatus status)
    {
        yield return $"{status.Id}: {Json.Word(status.State)}, {Times(status)}\n{Heading(status)}; {Counts(status)}";
        if (status.Leaders.Count > 0)
        {
            yield return Leaders(status);
        }

        if (status is { State: RunState.Running, Silos.Count: > 0 })
        {
            var loads = status.Silos.Select(silo =>
                new[] { silo.Name, $"{silo.Busy:F1} of {silo.Slots}", $"{silo.Replications:N0}" }
            );
            yield return Terminal.Table([
                ["silo", "busy", "replications"],
                .. loads,
            ]);
        }

        if ((status.Error ?? status.Result?.Error) is { } error)
        {
            yield return error;
        }
        else if (status.Result is { } result)
        {
            yield return $"{DisplayNames.OneLine(Verdict.Decision(result))}\n{Terminal.Wrap(Verdict.Promise(result))}";
            if (Verdict.Unseen(result) is { } unseen)
            {
                yield return Terminal.Wrap(unseen);
            }

            foreach (var warning in result.Warnings)
            {
                yield return Terminal.WarningParagraph(warning);
            }
        }
    }
}
