namespace RnS.Procedures.DistributionFree;

internal static class DistributionFreeFamily
{
    public static IReadOnlyList<ProcedureInfo> Members { get; } =
    [SuccessiveElimination.Info, Hoeffding.Info, Capped.Info, EmpiricalRate.Info];
}
