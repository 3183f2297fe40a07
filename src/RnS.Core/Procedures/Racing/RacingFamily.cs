namespace RnS.Procedures.Racing;

internal static class RacingFamily
{
    public static IReadOnlyList<ProcedureInfo> Members { get; } = [];
}
