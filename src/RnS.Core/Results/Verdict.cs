using System.Globalization;
using RnS.Procedures.Racing;
using static System.FormattableString;

namespace RnS.Results;

/// <summary>
/// A result in plain sentences. Every summary and report uses these, so that none can promise more than holds.
/// </summary>
internal static class Verdict
{
    private const int MostNamed = 10;

    public static string Decision(SelectionResult result)
    {
        var names = string.Join(", ", result.Selected.Take(MostNamed).Select(system => system.Name));
        if (result.Selected.Count > MostNamed)
        {
            names += Invariant($" and {result.Selected.Count - MostNamed:N0} more");
        }

        if (result.Status == SelectionStatus.Selected)
        {
            return $"Selected: {names}";
        }

        return result.Selected.Count == 0
            ? $"{Ending(result)} before any replication had finished."
            : $"{Ending(result)}. Leading so far: {names}";
    }

    public static string Promise(SelectionResult result)
    {
        var guarantee = result.Guarantee;
        if (result.Selected.Count == result.Systems && guarantee.Met)
        {
            return "There was nothing to choose: every system is selected.";
        }

        if (guarantee.Kind == GuaranteeKind.None)
        {
            return "There is no guarantee: this is the best guess from the replications spent, and it may be wrong.";
        }

        if (guarantee.Withdrawn is { } reason)
        {
            return $"There is NO guarantee, and this pick may be wrong. {reason}";
        }

        if (guarantee is { Met: false, CertifiedGap: null })
        {
            return "The guarantee was NOT reached, and nothing can be certified yet.";
        }

        var claim = Claim(result);
        return result.Selected.Count < result.Systems
            ? $"{claim} This assumes {guarantee.Assumes.TrimEnd('.')}."
            : claim;
    }

    /// <summary>
    /// What the replications cannot exclude; null if there is nothing, or if the claim is void anyway.
    /// </summary>
    public static string? Unseen(SelectionResult result)
    {
        if (result is not { Guarantee: { Unseen: { } unseen, Withdrawn: null }, Selected.Count: > 0 })
        {
            return null;
        }

        var whose = result.Selected.Count > 1 ? "a pick's" : "the pick's";
        var replications = Words.Count(result.Selected.Min(system => system.N), "replication");
        var oneIn = Math.Floor(1 / unseen.Chance);
        var text = Invariant($"An event rarer than 1 in {oneIn:N0} may not have shown in {whose} {replications}");
        if (result.Status != SelectionStatus.Selected && result.Guarantee.CertifiedGap is not null)
        {
            return $"{text}, and the gap does not allow for one.";
        }

        // Only the race knows how much room its bounds leave.
        var isRace = result.Procedure == "race";
        text += ".";
        if (unseen.Size is > 0 && result.Guarantee.Met)
        {
            var size = Invariant($"{(isRace ? "" : "about ")}{RoundDown(unseen.Size.Value)}");
            text += $" It would have to cost more than {size} to change the answer.";
        }

        if (isRace && result.Guarantee.Assumes == RaceAssumptions.Default)
        {
            text += " Set 'rare' to look for rarer ones, and 'first_stage' for rare gains of systems dropped early.";
        }

        return text;
    }

    /// <summary>Why a table shows a better estimate below the pick; null if it does not.</summary>
    public static string? Outranked(SelectionResult result)
    {
        if (result is not { Selected: [var pick], Rivals: [var rival, ..] })
        {
            return null;
        }

        var isBetter = result.Goal == Goal.Maximize ? rival.Estimate > pick.Estimate : rival.Estimate < pick.Estimate;
        if (!isBetter)
        {
            return null;
        }

        return $"{rival.Name} has a better estimate, but estimates are noisy, "
            + $"and '{result.Procedure}' does not pick by them alone.";
    }

    /// <summary>Three digits, rounded so as never to claim a smaller gap than was certified.</summary>
    public static double RoundUp(double gap) => Round(gap, digits: 3, Math.Ceiling);

    /// <summary>Two digits, rounded so as never to claim that more is allowed for than is.</summary>
    private static double RoundDown(double size) => Round(size, digits: 2, Math.Floor);

    private static double Round(double value, int digits, Func<double, double> toWhole)
    {
        if (!(value > 0))
        {
            return value;
        }

        // Printing the product and reading it back removes its rounding error.
        var unit = Math.Pow(10, Math.Floor(Math.Log10(value)) - (digits - 1));
        var text = (toWhole(value / unit) * unit).ToString($"G{digits}", CultureInfo.InvariantCulture);
        return double.Parse(text, CultureInfo.InvariantCulture);
    }

    private static string Ending(SelectionResult result)
    {
        if (result.Status == SelectionStatus.Failed)
        {
            return "The model failed";
        }

        return result.StoppedBy switch
        {
            Reporting.Budget => "The budget ran out",
            Reporting.TimeLimit => "The time limit was reached",
            Reporting.MemoryLimit => "The limit on kept replications was reached",
            _ => "The run was stopped",
        };
    }

    private static string Claim(SelectionResult result)
    {
        var guarantee = result.Guarantee;
        var confidence = Invariant($"{100 * (decimal)(guarantee.Confidence ?? 0):0.######}% confidence");
        var gap = RoundUp(guarantee.CertifiedGap ?? double.NaN);
        if (!guarantee.Met && guarantee.Confidence == 1)
        {
            return "The guarantee was NOT reached: each system was run once, but the leader was not yet run again.";
        }

        if (!guarantee.Met)
        {
            return $"The guarantee was NOT reached. So far, with {confidence}, {Within(result, gap)}; "
                + Invariant($"the aim was {guarantee.Delta}.");
        }

        if (guarantee.Confidence == 1)
        {
            return "Each system was run once, and none that was passed over did better.";
        }

        if (guarantee.Kind == GuaranteeKind.GoodSelection)
        {
            var closer = gap < guarantee.Delta ? Invariant($" (certified gap {gap})") : "";
            return $"With {confidence}, {Within(result, guarantee.Delta)}{closer}.";
        }

        if (guarantee.Kind == GuaranteeKind.CorrectSelection)
        {
            var (subject, verb) = result.Selected.Count > 1 ? ("these are", "lead") : ("it is", "leads");
            return $"With {confidence}, {subject} the best, "
                + Invariant($"provided that the best truly {verb} the rest by {guarantee.Delta} or more.");
        }

        return $"With roughly {confidence}, {Within(result, guarantee.Delta)}. "
            + "That is proved only in a limit of large samples, so it may fall short here.";
    }

    private static string Within(SelectionResult result, double? gap)
    {
        var count = result.Selected.Count;
        if (count <= 1)
        {
            return Invariant($"its true {result.Measure} is within {gap} of the best");
        }

        return Invariant($"no pick's true {result.Measure} is more than {gap} worse ")
            + Invariant($"than that of the last of the true top {count}");
    }
}
