namespace RnS.Procedures.Regimes;

internal static class RegimesFamily
{
    public static IReadOnlyList<ProcedureInfo> Members { get; } =
    [ParallelStopping.Info, JointStopping.Info, SingleStage.Info];
}
