namespace RnS.Procedures.FixedBudget;

internal static class FixedBudgetFamily
{
    public static IReadOnlyList<ProcedureInfo> Members { get; } = [];
}
