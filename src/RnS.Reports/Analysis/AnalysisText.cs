using RnS.Results;
using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>An analysis in plain sentences, for a reader who is no statistician.</summary>
internal static class AnalysisText
{
    /// <summary>With fewer replications than this, a strong skew often goes unnoticed.</summary>
    private const int FewReplications = 30;

    private const string FreshSample =
        "Do not add to these results and look again, which voids the confidence; "
        + "'rns run' can sample until it is sure.";

    public static IEnumerable<string> Sentences(this AnalysisResult result)
    {
        var leader = result.Intervals[0];
        var guarantee = result.Guarantee;
        var possible = result.PossibleBest.Count;
        var name = $"'{result.Names[leader.Name]}'";
        var extreme = result.Goal == Goal.Maximize ? "highest" : "lowest";
        yield return Invariant(
            $"{name} leads, with the {extreme} mean: {Number(leader.Estimate, 6)} (n = {leader.N:N0})."
        );
        if (result.Systems == 1)
        {
            yield break;
        }

        if (guarantee.Withdrawn is { } reason)
        {
            yield return $"Nothing is promised, and the intervals are only a guide. {reason}";
            if (result.Reading.All(table => table.Layout != TableLayout.Summary))
            {
                yield return "For an answer with a guarantee, analyse a fresh and much larger sample whose size you "
                    + "fix beforehand, or use 'rns run'.";
            }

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
                + $"and none beats {name} by more than {Number(Verdict.RoundUp(gap), 3)}.";
            yield return CompareGapWithDelta(result);
        }

        yield return $"This assumes {guarantee.Assumes}.";
        if (guarantee.Unseen is { } unseen)
        {
            var fewest = Words.Count(result.Intervals.Min(system => system.N), "replication");
            var oneIn = Math.Floor(1 / unseen.Chance);
            var rarity = oneIn < 2 ? "Even a common event" : Invariant($"An event rarer than 1 in {oneIn:N0}");
            yield return $"{rarity} may not have shown in {fewest}, and a large one could change the answer.";
            if (result.Intervals.Any(system => system.N < FewReplications))
            {
                yield return "So few may also hide a skew, under which the confidence is lower than stated.";
            }
        }
    }

    /// <summary>A number to so many digits, but with all its whole digits: a million is not written as 1E+06.</summary>
    public static string Number(double? value, int digits)
    {
        const double LargestInFull = 1e15;
        if (value is { } known && Math.Abs(known) >= Math.Pow(10, digits) - 0.5 && Math.Abs(known) < LargestInFull)
        {
            return Invariant($"{known:F0}");
        }

        return value?.ToString(Invariant($"G{digits}"), System.Globalization.CultureInfo.InvariantCulture) ?? "";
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
                + "or how large a fresh sample would.";
        }

        var tooWide = Invariant($"That is more than your delta of {delta}");
        if (result.FreshReplications is not { } fresh)
        {
            return $"{tooWide}, and no practical number of replications would settle it.";
        }

        return Invariant($"{tooWide}. If the estimates held, a fresh sample of roughly {fresh:N0} replications, ")
            + $"shared as in the table and analysed once, would settle it. {FreshSample}";
    }
}
