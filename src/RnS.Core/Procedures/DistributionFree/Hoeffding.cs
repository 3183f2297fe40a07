using RnS.Settings;

namespace RnS.Procedures.DistributionFree;

/// <summary>
/// Glynn and Juneja's §6.0.1: one stage of 2W²/δ² ln((k − 1)/α) each, for outputs in a range of width W.
/// </summary>
internal sealed class Hoeffding(Problem problem) : Procedure(problem)
{
    /// <summary>The bound is on paired differences, so it holds under common random numbers.</summary>
    public static ProcedureInfo Info { get; } =
        new(
            "hoeffding",
            "One stage, for bounded outputs of any distribution.",
            GuaranteeKind.GoodSelection,
            "only that outputs lie in the stated range",
            problem => new Hoeffding(problem)
        )
        {
            AllowsCrn = true,
            LeastBudget = TotalSize,
            Forecast = (problem, _) => TotalSize(problem),
            Refusals = problem =>
                problem.Range is null
                    ? [new("procedure", "'hoeffding' needs bounded outputs: set 'range: [low, high]', or use 'race'.")]
                    : RefuseIfUnreachable("hoeffding", Size(problem)),
        };

    /// <summary>The replications of each system.</summary>
    public static long Size(Problem problem) =>
        Size(problem, (problem.Range!.Value.High - problem.Range.Value.Low) / problem.Delta);

    public static long Size(Problem problem, double widthOverGap) =>
        Math.Max(1, Order.Size(2 * widthOverGap * widthOverGap * problem.LogRivalsOverAlpha));

    /// <summary>Refuses a size that could never be reached.</summary>
    public static IEnumerable<ValidationError> RefuseIfUnreachable(string name, long size)
    {
        if (size >= Order.Unbounded)
        {
            yield return new(
                "delta",
                $"'{name}' would need over 10^15 replications of each system. Raise 'delta', or use 'race'."
            );
        }
    }

    public override OutputAssumption Assumption => OutputAssumption.DistributionFree;

    public override Round? Next(SelectionState state) => state.Rounds == 0 ? Round.All(Problem.K, Size(Problem)) : null;

    private static double TotalSize(Problem problem) => (double)problem.K * Size(problem);
}
