namespace RnS.Procedures.DistributionFree;

/// <summary>
/// Glynn and Juneja's §6.1.1 with β = 1/p. Capping at R = (1 − β)(K/δ)^(1/(p − 1)) costs a mean at most βδ, and
/// Hoeffding's size for a range of R resolves the (1 − β)δ that is left.
/// </summary>
internal sealed class Capped(Problem problem) : Procedure(problem)
{
    private readonly MomentBound _moment = MomentBound.Of(problem)!;
    private readonly double _cap = Reach(problem) * (1 - (1 / MomentBound.Of(problem)!.Order));

    public static ProcedureInfo Info { get; } =
        new(
            "capped",
            "One stage, for non-negative outputs of any distribution with a known bound on a moment.",
            GuaranteeKind.GoodSelection,
            "only that outputs are never negative and obey the stated moment bound",
            problem => new Capped(problem)
        )
        {
            AllowsCrn = true,
            Settings = [MomentBound.OrderSetting, MomentBound.BoundSetting],
            LeastBudget = TotalSize,
            Forecast = (problem, _) => TotalSize(problem),
            Refusals = problem =>
                MomentBound.Of(problem) is null
                    ?
                    [
                        new(
                            "procedure",
                            "'capped' needs 'moment: {order: p, bound: K}', a known bound K on the mean of output^p. Without one, use 'race'."
                        ),
                    ]
                    : Hoeffding.Endless("capped", Size(problem)),
        };

    public override bool RefusesNegativeOutputs => !Problem.Options.Measure.IsProbability;

    /// <summary>The replications of each system.</summary>
    public static long Size(Problem problem) => Hoeffding.Size(problem, Reach(problem) / problem.Delta);

    public override Round? Next(SelectionState state) => state.Rounds == 0 ? Round.All(Problem.K, Size(Problem)) : null;

    public override double Transform(double value, long replication) => Math.Clamp(value, -_cap, _cap);

    /// <summary>By Hoeffding's inequality, this much noise has a chance below (α/k)² in each system.</summary>
    public override Assessment Assess(SelectionState state) =>
        _moment.Qualify(base.Assess(state), state, n => _cap * Math.Sqrt(Math.Log(Problem.K / Problem.Alpha) / n));

    private static double TotalSize(Problem problem) => (double)problem.K * Size(problem);

    /// <summary>R/(1 − β).</summary>
    private static double Reach(Problem problem)
    {
        var (order, bound) = MomentBound.Of(problem)!;
        return Math.Pow(bound / problem.Delta, 1 / (order - 1));
    }
}
