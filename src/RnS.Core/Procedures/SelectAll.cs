namespace RnS.Procedures;

/// <summary>
/// Stands in for any procedure when there is nothing to choose. It shares a fixed budget equally, as the user asked
/// for that many replications. Otherwise it takes only a few, for an estimate.
/// </summary>
internal sealed class SelectAll(Problem problem, bool isFixedBudget) : Procedure(problem)
{
    private const int Replications = 10;

    public override SampleStorage Samples => SampleStorage.Coordinator;

    public override Round? Next(SelectionState state)
    {
        if (state.Rounds > 0)
        {
            return null;
        }

        var affordable = (Problem.Options.Budget ?? long.MaxValue) / Problem.K;
        var wanted = isFixedBudget ? MostReplications / Problem.K : Replications;
        return Round.All(Problem.K, Math.Min(wanted, affordable));
    }

    public override Assessment Assess(SelectionState state) =>
        base.Assess(state) with
        {
            CertifiedGap = 0,
            Kind = GuaranteeKind.GoodSelection,
            Assumes = "nothing, as every system is selected",
        };

    public override double Estimate(SelectionState state, int system)
    {
        var outputs = Array.ConvertAll(state.Values(system).ToArray(), value => Problem.Sign * value);
        return Problem.Sign * Problem.Options.Measure.Estimate(outputs);
    }
}
