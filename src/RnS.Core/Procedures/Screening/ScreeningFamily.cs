namespace RnS.Procedures.Screening;

internal static class ScreeningFamily
{
    public static IReadOnlyList<ProcedureInfo> Members { get; } =
    [KimNelson.Kn, Nsgs.Info, Gsp.Info, KimNelson.Kt, FixedBudgetKnockout.Info];
}
