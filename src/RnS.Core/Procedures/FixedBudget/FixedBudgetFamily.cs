namespace RnS.Procedures.FixedBudget;

internal static class FixedBudgetFamily
{
    public static IReadOnlyList<ProcedureInfo> Members { get; } =
    [AdaptiveWelchDivergence.Info, WelchDivergence.Info, Ocba.Info, KnowledgeGradient.Info, EqualAllocation.Info];
}
