using RnS.Cli.Shell;
using RnS.Results;
using RnS.Storage;

namespace RnS.Cli.Running;

/// <summary>The closing summary of a run, for an engineer who is no statistician, and its exit code.</summary>
internal static class Outcome
{
    private const int MostShown = 20;

    public static int Print(RunStatus status, string directory, bool json, string resumeFlags = "")
    {
        var resume = $"rns resume {Argument(directory)}{resumeFlags}";
        if (status.Result is not { } result)
        {
            return Terminal.Fail(
                json,
                ExitCode.Other,
                [
                    status.Error ?? "The run ended with no result.",
                    $"The last checkpoint is kept. Once that is mended: {resume}",
                ]
            );
        }

        if (result.Error is { } error)
        {
            Terminal.Note(
                $"rns: {error}\nrns: Finished work is kept ({Words.Count(result.Replications, "replication")}). If the cause was outside the model's files: {resume}"
            );
        }

        if (json)
        {
            Console.Out.WriteLine(result.ToJson());
        }
        else if (result.Status != SelectionStatus.Failed)
        {
            Terminal.Write(string.Join("\n\n", Paragraphs(result, Place(directory), resume)));
        }

        return result.Status switch
        {
            SelectionStatus.Selected => ExitCode.Done,
            SelectionStatus.Stopped => ExitCode.Stopped,
            _ => ExitCode.ModelFailed,
        };
    }

    /// <summary>A directory as the user would type it.</summary>
    public static string Argument(string directory) =>
        Place(directory) is var place && place.Any(char.IsWhiteSpace) ? $"\"{place}\"" : place;

    private static string Place(string directory) =>
        Path.GetRelativePath(".", directory) is var relative && relative.StartsWith("..", StringComparison.Ordinal)
            ? directory
            : relative;

    private static IEnumerable<string> Paragraphs(SelectionResult result, string place, string resume)
    {
        var shown = result.Selected.Take(MostShown).ToList();
        yield return Verdict.Decision(result)
            + (
                shown is [{ Parameters.Count: > 0 } only]
                    ? "\n  "
                        + string.Join(
                            ", ",
                            only.Parameters.Select(parameter =>
                                $"{parameter.Key} = {SimulatedSystem.Format(parameter.Value)}"
                            )
                        )
                    : ""
            );
        if (shown.Count > 0)
        {
            yield return EstimateTable.Draw(
                shown.Concat(result.Rivals),
                result.Measure,
                result.Guarantee.Delta,
                shown.Count
            );
        }

        yield return Wrap(Verdict.Promise(result));
        if (Verdict.Outranked(result) is { } reason)
        {
            yield return Wrap(reason);
        }

        foreach (var warning in result.Warnings)
        {
            yield return Wrap($"Warning: {warning}");
        }

        yield return $"{Words.Count(result.Replications, "replication")} of {Words.Count(result.Systems, "system")} in {Words.Count(result.Rounds, "round")} "
            + $"and {Words.Duration(result.Timing!.Seconds)} ({result.Procedure}, seed {result.Seed}).\nAll systems: {Path.Combine(place, RunDocuments.Systems)}"
            + (
                result is { Status: SelectionStatus.Stopped, StoppedBy: not Reporting.MemoryLimit }
                    ? $"\nTo go on: {resume}{(result.StoppedBy == Reporting.Budget ? $" --budget {2 * result.Replications}" : "")}"
                    : ""
            );
    }

    public static string Wrap(string paragraph)
    {
        const int Width = 100;
        var lines = new List<string>();
        foreach (var word in paragraph.Split(' '))
        {
            if (lines is [.., var line] && line.Length + word.Length < Width)
            {
                lines[^1] = $"{line} {word}";
            }
            else
            {
                lines.Add(word);
            }
        }

        return string.Join('\n', lines);
    }
}
