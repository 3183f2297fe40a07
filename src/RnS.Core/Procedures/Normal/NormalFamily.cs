namespace RnS.Procedures.Normal;

internal static class NormalFamily
{
    public static IReadOnlyList<ProcedureInfo> Members { get; } = [Bechhofer.Info, DudewiczDalal.Info, Rinott.Info];
}
