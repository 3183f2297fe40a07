using RnS.Experiments.Documents;
using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>An analysis in plain sentences, for a reader who is no statistician.</summary>
internal static class AnalysisText
{
    public static IEnumerable<string> Sentences(this AnalysisResult result)
    {
        var (leader, guarantee, possible) = (result.Intervals[0], result.Guarantee, result.PossibleBest.Count);
        var (name, confidence) = (
            Faults.Quote(leader.Name),
            Invariant($"{guarantee.Confidence * 100:0.######}% confidence")
        );
        yield return Invariant(
            $"{name} leads, with the {(result.Goal == Goal.Maximize ? "highest" : "lowest")} mean: {leader.Estimate:G6} (n = {leader.N:N0})."
        );
        if (result.Systems == 1)
        {
            yield break;
        }

        if (guarantee.CertifiedGap is not { } gap)
        {
            yield return possible == 1
                ? "No other system comes close in these data, but nothing is promised: see the warnings."
                : Invariant(
                    $"{possible:N0} of the {result.Systems:N0} systems cannot be ruled out, and nothing is promised: see the warnings."
                );
            yield break;
        }

        yield return possible == 1
            ? Invariant($"With {confidence} it is the best of the {result.Systems:N0} systems.")
            : Invariant(
                $"With {confidence} the best is one of {possible:N0}{(possible < result.Systems ? Invariant($" of the {result.Systems:N0}") : "")} systems, "
            ) + Invariant($"and none beats {name} by more than {Results.Verdict.RoundUp(gap)}.");
        if (possible > 1)
        {
            var needy = result.Intervals.Count(system => system.MoreReplications > 0);
            yield return guarantee.Met
                ? Invariant($"That is within your delta of {guarantee.Delta}, so the question is settled.")
            : guarantee.Delta is null
                ? "Pass --delta, the smallest difference that matters, to see whether that settles it, or how many more replications would."
            : result.MoreReplications is not { } more
                ? Invariant(
                    $"That is more than your delta of {guarantee.Delta}, and no practical number of replications would settle it."
                )
            : Invariant($"That is more than your delta of {guarantee.Delta}. ")
                + Invariant(
                    $"If the estimates held, roughly {more:N0} more replications, over {needy:N0} of the systems, would settle it."
                );
        }

        yield return $"This assumes {guarantee.Assumes}.";
    }
}
