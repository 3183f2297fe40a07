namespace RnS.Procedures.Screening;

internal static class ScreeningFamily
{
    public static IReadOnlyList<ProcedureInfo> Members { get; } = [];
}
