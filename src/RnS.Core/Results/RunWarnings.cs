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

    public static IEnumerable<string> OfSeeds(Selection selection)
    {
        var study = selection.Study;
        var state = selection.State;
        if (state[0].Traits.HasFlag(Traits.Irreproducible))
        {
            yield return $"The model seems to ignore its seed: replication 0 of '{study.Systems[0].Name}' gave another "
                + "value when run again. Results cannot be reproduced, and common random numbers have no effect.";
        }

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
