using RnS.Engine;
using RnS.Procedures;
using RnS.Statistics;
using static System.FormattableString;

namespace RnS.Results;

/// <summary>The warnings that do not depend on the procedure.</summary>
internal static class RunWarnings
{
    public static IEnumerable<string> OfMemory(Selection selection)
    {
        if (selection.Phase != Phase.OutOfMemory)
        {
            yield break;
        }

        var limit = selection.Study.Procedure.MostReplications;
        var other = selection.Study.Options.Measure.IsMean
            ? ", or use 'race' with 'form: unpaired', which keeps none"
            : "";
        yield return Invariant(
            $"This run keeps every replication, and its next round would pass the limit of {limit:N0}. "
        ) + $"Start again with a larger 'delta' or fewer systems{other}.";
    }

    public static IEnumerable<string> OfJump(Selection selection, Assessment assessment)
    {
        if (assessment.Jump is { } jump)
        {
            var name = selection.Study.Systems[jump.System].Name;
            yield return Invariant($"A replication of '{name}' was worse than usual by {jump.Size:G3}, ")
                + "so the pick needs many more to show that it does not do the same. If good systems cannot, "
                + "leave out those that can, or cap the output.";
        }
    }

    /// <summary>A <paramref name="fault"/> that has withdrawn no guarantee is given as a warning instead.</summary>
    public static IEnumerable<string> OfModel(Selection selection, string? fault, Guarantee guarantee)
    {
        var ofParameters = selection.Study.Model.Warnings(selection.Study.Systems);
        if (fault is null)
        {
            return [.. ofParameters, .. OfReruns(selection), .. OfConstants(selection)];
        }

        return guarantee.Withdrawn is null ? [.. ofParameters, fault] : ofParameters;
    }

    private static IEnumerable<string> OfReruns(Selection selection)
    {
        var finding = selection.Reruns.Finding;
        if (finding == RerunFinding.NotRepeatable || selection.State[0].Traits.HasFlag(Traits.Irreproducible))
        {
            yield return "The model seems to ignore its seed: a replication gave another value when run again. "
                + "That is to be expected of a timing. Results cannot be reproduced, and common random numbers may "
                + "have no effect.";
        }
        else if (finding == RerunFinding.Failed)
        {
            yield return "The model failed when a few replications were run again to check it, "
                + "so it is not known whether it repeats them.";
        }
    }

    private static IEnumerable<string> OfConstants(Selection selection)
    {
        var study = selection.Study;
        var state = selection.State;
        var constant = Enumerable.Range(0, state.Count).Where(i => state[i] is { N: > 1, M2: 0 }).ToList();
        if (constant.Count == state.Count && study.Model.IsExternal && !study.Options.Measure.IsProbability)
        {
            yield return "Every replication of a system gave the same value. If the model is meant to be random, "
                + "it is ignoring its seed, and this answer rests on one replication a system.";
        }
        else if (constant.Count > 0 && study.Problem.Range is null)
        {
            var example = study.Systems[constant[0]].Name;
            yield return Invariant($"{constant.Count:N0} of {state.Count:N0} systems, such as '{example}', ")
                + "gave the same value in every replication. "
                + "A rare event that never showed could change the answer; if outputs are bounded, set 'range'.";
        }
    }
}
