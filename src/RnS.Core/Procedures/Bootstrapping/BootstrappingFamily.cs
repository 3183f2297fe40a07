namespace RnS.Procedures.Bootstrapping;

internal static class BootstrappingFamily
{
    public static IReadOnlyList<ProcedureInfo> Members { get; } = [Bootstrap.Info];
}
