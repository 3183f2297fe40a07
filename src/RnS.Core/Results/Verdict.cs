using static System.FormattableString;

namespace RnS.Results;

/// <summary>A result in plain sentences. Every summary and report uses these, so that none can promise more than holds.</summary>
internal static class Verdict
{
    private const int MostNamed = 10;

    public static string Decision(SelectionResult result)
    {
        var names =
            string.Join(", ", result.Selected.Take(MostNamed).Select(system => system.Name))
            + (result.Selected.Count > MostNamed ? Invariant($" and {result.Selected.Count - MostNamed:N0} more") : "");
        var ending =
            result.Status == SelectionStatus.Failed
                ? "The model failed"
                : result.StoppedBy switch
                {
                    Reporting.Budget => "The budget ran out",
                    Reporting.TimeLimit => "The time limit was reached",
                    Reporting.MemoryLimit => "The limit on kept replications was reached",
                    _ => "The run was stopped",
                };
        return result.Status == SelectionStatus.Selected ? $"Selected: {names}"
            : result.Selected.Count == 0 ? $"{ending} before any replication had finished."
            : $"{ending}. Leading so far: {names}";
    }

    public static string Promise(SelectionResult result)
    {
        var (promise, count) = (result.Guarantee, result.Selected.Count);
        var sure = Invariant($"{100 * (decimal)(promise.Confidence ?? 0):0.######}% confidence");
        string Within(double? gap) =>
            count > 1
                ? Invariant(
                    $"no pick's true {result.Measure} is more than {gap} worse than that of the last of the true top {count}"
                )
                : Invariant($"its true {result.Measure} is within {gap} of the best");
        var claim = promise switch
        {
            _ when count == result.Systems && promise.Met => "There was nothing to choose: every system is selected.",
            { Kind: GuaranteeKind.None } =>
                "There is no guarantee: this is the best guess from the replications spent, and it may be wrong.",
            { Met: false, CertifiedGap: { } gap } => Invariant(
                $"The guarantee was NOT reached. So far, with {sure}, {Within(RoundUp(gap))}; the aim was {promise.Delta}."
            ),
            { Met: false } => "The guarantee was NOT reached, and nothing can be certified yet.",
            { Kind: GuaranteeKind.GoodSelection } => $"With {sure}, {Within(promise.Delta)}"
                + $"{(RoundUp(promise.CertifiedGap ?? double.NaN) is var gap && gap < promise.Delta ? Invariant($" (certified gap {gap})") : "")}.",
            { Kind: GuaranteeKind.CorrectSelection } => Invariant(
                $"With {sure}, {(count > 1 ? "these are" : "it is")} the best, provided that the best truly lead{(count > 1 ? "" : "s")} the rest by {promise.Delta} or more."
            ),
            _ =>
                $"With roughly {sure}, {Within(promise.Delta)}. That is proved only in a limit of large samples, so it may fall short here.",
        };
        return
            count < result.Systems
            && promise.Kind != GuaranteeKind.None
            && (promise.Met || promise.CertifiedGap is not null)
            ? $"{claim} This assumes {promise.Assumes.TrimEnd('.')}."
            : claim;
    }

    /// <summary>Why a table shows a better estimate below the pick; null if it does not.</summary>
    public static string? Outranked(SelectionResult result) =>
        result is { Selected: [var pick], Rivals: [var rival, ..] }
        && (result.Goal == Goal.Maximize ? rival.Estimate > pick.Estimate : rival.Estimate < pick.Estimate)
            ? $"{rival.Name} has a better estimate, but estimates are noisy, and '{result.Procedure}' does not pick by them alone."
            : null;

    /// <summary>Three digits, rounded so as never to claim a smaller gap than was certified.</summary>
    public static double RoundUp(double gap)
    {
        var unit = Math.Pow(10, Math.Floor(Math.Log10(gap)) - 2);
        return gap > 0
            ? double.Parse(
                Invariant($"{Math.Ceiling(gap / unit) * unit:G3}"),
                System.Globalization.CultureInfo.InvariantCulture
            )
            : gap;
    }
}
