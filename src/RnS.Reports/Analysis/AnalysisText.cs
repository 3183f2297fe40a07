using RnS.Experiments;
using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>An analysis in plain sentences, for a reader who is no statistician.</summary>
internal static class AnalysisText
{
    public static IEnumerable<string> Sentences(this AnalysisResult result)
    {
        var leader = result.Intervals[0];
        var guarantee = result.Guarantee;
        var possible = result.PossibleBest.Count;
        var name = InputErrors.Quote(leader.Name);
        var extreme = result.Goal == Goal.Maximize ? "highest" : "lowest";
        yield return Invariant($"{name} leads, with the {extreme} mean: {leader.Estimate:G6} (n = {leader.N:N0}).");
        if (result.Systems == 1)
        {
            yield break;
        }

        if (guarantee.CertifiedGap is not { } gap)
        {
            yield return possible == 1
                ? "No other system comes close in these data, but nothing is promised: see the warnings."
                : Invariant($"{possible:N0} of the {result.Systems:N0} systems cannot be ruled out, ")
                    + "and nothing is promised: see the warnings.";
            yield break;
        }

        var confidence = Invariant($"{guarantee.Confidence * 100:0.######}% confidence");
        if (possible == 1)
        {
            yield return Invariant($"With {confidence} it is the best of the {result.Systems:N0} systems.");
        }
        else
        {
            var outOf = possible < result.Systems ? Invariant($" of the {result.Systems:N0}") : "";
            yield return Invariant($"With {confidence} the best is one of {possible:N0}{outOf} systems, ")
                + Invariant($"and none beats {name} by more than {Results.Verdict.RoundUp(gap)}.");
            yield return CompareGapWithDelta(result);
        }

        yield return $"This assumes {guarantee.Assumes}.";
    }

    private static string CompareGapWithDelta(AnalysisResult result)
    {
        var delta = result.Guarantee.Delta;
        if (result.Guarantee.Met)
        {
            return Invariant($"That is within your delta of {delta}, so the question is settled.");
        }

        if (delta is null)
        {
            return "Pass --delta, the smallest difference that matters, to see whether that settles it, "
                + "or how many more replications would.";
        }

        var tooWide = Invariant($"That is more than your delta of {delta}");
        if (result.MoreReplications is not { } more)
        {
            return $"{tooWide}, and no practical number of replications would settle it.";
        }

        var systemsNeedingMore = result.Intervals.Count(system => system.MoreReplications > 0);
        return Invariant($"{tooWide}. If the estimates held, roughly {more:N0} more replications, ")
            + Invariant($"over {systemsNeedingMore:N0} of the systems, would settle it.");
    }
}
