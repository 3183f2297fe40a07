using RnS.Cli.Shell;
using RnS.Results;

namespace RnS.Cli.Running;

/// <summary>A run on a cluster at one moment.</summary>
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
            Terminal.Write(string.Join("\n\n", Paragraphs(status)));
        }
    }

    private static IEnumerable<string> Paragraphs(RunStatus status)
    {
        var left = status.SecondsLeft is { } seconds ? $", about {Words.Duration(seconds)} left" : "";
        yield return $"{status.Id}: {Json.Word(status.State)}, {Words.Duration(status.Seconds)}{left}\n{Following.Heading(status)}; {Following.Counts(status)}";
        if (status.Leaders.Count > 0)
        {
            yield return EstimateTable.Draw(status.Leaders.Take(LeadersShown), status.Measure, status.Delta, picked: 0);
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
            yield return $"{Verdict.Decision(result)}\n{Outcome.Wrap(Verdict.Promise(result))}";
            foreach (var warning in result.Warnings)
            {
                yield return Outcome.Wrap($"Warning: {warning}");
            }
        }
    }
}
