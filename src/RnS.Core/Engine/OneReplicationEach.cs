using RnS.Procedures;

namespace RnS.Engine;

/// <summary>Stands in for any procedure when the model is declared deterministic.</summary>
internal sealed class OneReplicationEach(Problem problem) : Procedure(problem)
{
    public override OutputAssumption Assumption => OutputAssumption.DistributionFree;

    public override Round? Next(SelectionState state) => state.Rounds == 0 ? Round.All(Problem.K, 1) : null;

    public override Assessment Assess(SelectionState state) =>
        base.Assess(state) with
        {
            CertifiedGap = state.Replications >= Problem.K ? 0 : null,
            ExpectedReplications = Problem.K,
            Kind = GuaranteeKind.GoodSelection,
            Assumes = "that the model is deterministic, as declared: a system always gives the same value",
        };

    /// <summary>A constant is its own mean and every quantile, and has no variance.</summary>
    public override double Estimate(SelectionState state, int system) =>
        Problem.Options.Measure.Kind == MeasureKind.Variance ? 0 : state[system].Mean;
}
