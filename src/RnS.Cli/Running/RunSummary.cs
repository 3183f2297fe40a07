using RnS.Cli.Shell;
using RnS.Results;
using RnS.Storage;

namespace RnS.Cli.Running;

/// <summary>The closing summary of a run, for an engineer who is no statistician, and its exit code.</summary>
internal static class RunSummary
{
    private const int MaxSystemsShown = 20;

    public static int Print(RunStatus status, string directory, bool json, string resumeFlags = "")
    {
        var resume = ResumeCommandLine(directory, resumeFlags);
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
                $"rns: {error}\nrns: Finished work is kept ({Words.Count(result.Replications, "replication")}). "
                    + $"If the cause was outside the model's files: {resume}"
            );
        }

        if (json)
        {
            Console.Out.WriteLine(result.ToJson());
        }
        else if (result.Status != SelectionStatus.Failed)
        {
            Terminal.WriteParagraphs(Paragraphs(result, DisplayPath(directory), resume));
        }

        return result.Status switch
        {
            SelectionStatus.Selected => ExitCode.Done,
            SelectionStatus.Stopped => ExitCode.Stopped,
            _ => ExitCode.ModelFailed,
        };
    }

    public static string ResumeCommandLine(string directory, string flags) =>
        $"rns resume {Terminal.QuotePath(DisplayPath(directory))}{flags}";

    /// <summary>A path under the working directory is made relative to it.</summary>
    private static string DisplayPath(string directory)
    {
        var relative = Path.GetRelativePath(".", directory);
        return relative.StartsWith("..", StringComparison.Ordinal) ? directory : relative;
    }

    private static IEnumerable<string> Paragraphs(SelectionResult result, string directory, string resume)
    {
        var shown = result.Selected.Take(MaxSystemsShown).ToList();
        var decision = DisplayNames.OneLine(Verdict.Decision(result));
        if (shown.Count == 1 && shown[0].Parameters.Count > 0)
        {
            decision += $"\n  {Terminal.Parameters(shown[0].Parameters)}";
        }

        yield return decision;
        if (shown.Count > 0)
        {
            yield return EstimateTable.Draw(
                shown.Concat(result.Rivals),
                result.Measure,
                result.Guarantee.Delta,
                shown.Count
            );
        }

        yield return Terminal.Wrap(Verdict.Promise(result));
        if (Verdict.Unseen(result) is { } unseen)
        {
            yield return Terminal.Wrap(unseen);
        }

        if (Verdict.Outranked(result) is { } reason)
        {
            yield return Terminal.Wrap(reason);
        }

        foreach (var warning in result.Warnings)
        {
            yield return Terminal.WarningParagraph(warning);
        }

        yield return $"{Words.Count(result.Replications, "replication")} of {Words.Count(result.Systems, "system")} "
            + $"in {Words.Count(result.Rounds, "round")} and {Words.Duration(result.Timing!.Seconds)} "
            + $"({result.Procedure}, seed {result.Seed}).\n"
            + $"All systems: {Path.Combine(directory, RunDocuments.Systems)}"
            + HowToGoOn(result, resume);
    }

    private static string HowToGoOn(SelectionResult result, string resume)
    {
        if (result.Status != SelectionStatus.Stopped || result.StoppedBy == Reporting.MemoryLimit)
        {
            return "";
        }

        var largerBudget = result.StoppedBy == Reporting.Budget ? $" --budget {2 * result.Replications}" : "";
        return $"\nTo go on: {resume}{largerBudget}";
    }
}
