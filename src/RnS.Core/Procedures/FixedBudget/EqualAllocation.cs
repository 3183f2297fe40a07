namespace RnS.Procedures.FixedBudget;

/// <summary>The same count for every system, in one round. The first systems take the remainder.</summary>
internal sealed class EqualAllocation(Problem problem) : Procedure(problem)
{
    public static ProcedureInfo Info { get; } =
        new(
            "equal",
            "Splits a budget evenly and picks the best mean.",
            GuaranteeKind.None,
            "that outputs have a mean",
            problem => new EqualAllocation(problem)
        )
        {
            IsFixedBudget = true,
            AllowsCrn = true,
            AllowsTop = true,
        };

    public override Round? Next(SelectionState state)
    {
        if (state.Rounds > 0)
        {
            return null;
        }

        var (each, remainder) = Math.DivRem(Problem.Options.Budget!.Value, Problem.K);
        return new([.. Enumerable.Range(0, Problem.K).Select(i => new Order(i, each + (i < remainder ? 1 : 0)))]);
    }
}
