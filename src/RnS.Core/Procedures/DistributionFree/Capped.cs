using RnS.Settings;

namespace RnS.Procedures.DistributionFree;

/// <summary>
/// Glynn and Juneja's §6.1.1 with β = 1/p. Capping at R = (1 − β)(K/δ)^(1/(p − 1)) costs a mean at most βδ,
/// and Hoeffding's size for a range of R resolves the (1 − β)δ that is left.
/// </summary>
internal sealed class Capped(Problem problem) : Procedure(problem)
{
    private readonly MomentBound _moment = MomentBound.Of(problem)!;
    private readonly double _cap = UnreducedCap(problem) * (1 - (1 / MomentBound.Of(problem)!.Order));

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
            Refusals = Refusals,
        };

    public override bool RefusesNegativeOutputs => !Problem.Options.Measure.IsProbability;

    /// <summary>The replications of each system.</summary>
    public static long Size(Problem problem) => Hoeffding.Size(problem, UnreducedCap(problem) / problem.Delta);

    public override OutputAssumption Assumption => OutputAssumption.DistributionFree;

    public override Round? Next(SelectionState state) => state.Rounds == 0 ? Round.All(Problem.K, Size(Problem)) : null;

    public override double Transform(double value, long replication) => Math.Clamp(value, -_cap, _cap);

    /// <summary>
    /// The moment bound is checked against the means, allowing noise that by Hoeffding's inequality has a chance below
    /// (α/k)² in each system.
    /// </summary>
    public override Assessment Assess(SelectionState state) =>
        _moment.Qualify(base.Assess(state), state, n => _cap * Math.Sqrt(Math.Log(Problem.K / Problem.Alpha) / n));

    private static double TotalSize(Problem problem) => (double)problem.K * Size(problem);

    private static IEnumerable<ValidationError> Refusals(Problem problem)
    {
        const string NoBound =
            "'capped' needs 'moment: {order: p, bound: K}', a known bound K on the mean of output^p. "
            + "Without one, use 'race'.";

        return MomentBound.Of(problem) is null
            ? [new("procedure", NoBound)]
            : Hoeffding.RefuseIfUnreachable("capped", Size(problem));
    }

    /// <summary>R/(1 − β): the cap before it is reduced by the share of δ that goes to bias.</summary>
    private static double UnreducedCap(Problem problem)
    {
        var (order, bound) = MomentBound.Of(problem)!;
        return Math.Pow(bound / problem.Delta, 1 / (order - 1));
    }
}
