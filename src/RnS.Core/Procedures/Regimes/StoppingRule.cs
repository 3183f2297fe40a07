using RnS.Settings;
using RnS.Statistics;

namespace RnS.Procedures.Regimes;

/// <summary>
/// What Dong and Zhu's two stopping rules share: their options, the count below which no system stops, and a warning of
/// skewed outputs.
/// </summary>
internal abstract class StoppingRule(Problem problem) : Procedure(problem)
{
    /// <summary>
    /// Cochran's rule: a mean is close to normal once n exceeds this many times the squared skewness.
    /// </summary>
    private const double CochranFactor = 25;

    private static readonly Setting Regime = new(
        "regime",
        SettingKind.Word,
        "The limit that sets the threshold. 'moderate' takes more replications, and errs less."
    )
    {
        Default = "clt",
        Words = ["clt", "moderate"],
    };

    private static readonly Setting FirstStageSetting = new(
        "first_stage",
        SettingKind.Integer,
        "Replications of each system before it may stop; 'inverse-delta' is the published 1/delta."
    )
    {
        Default = "30",
        Min = 2,
        Max = 1e9,
        Words = ["inverse-delta"],
    };

    /// <summary>
    /// How many identical values it takes to believe in a constant. In a range of width W, an event that moves the mean
    /// by δ has a chance of δ/W or more, and stays unseen this long with a chance below α/k.
    /// </summary>
    private readonly double _constantAfter = problem.Range is var (low, high)
        ? (high - low) / problem.Delta * Math.Log(problem.K / problem.Alpha)
        : Summary.ConstantAfter;

    protected long FirstStage { get; } = FirstStageOf(problem);

    protected bool IsModerate { get; } = problem.Text(Regime) == "moderate";

    public static ProcedureInfo Describe(string name, string description, Func<Problem, StoppingRule> create) =>
        new(
            name,
            description,
            GuaranteeKind.Asymptotic,
            "independent systems, and a delta small enough that their sample means are close to normal",
            create
        )
        {
            Settings = [Regime, FirstStageSetting],
            LeastBudget = problem => (double)problem.K * FirstStageOf(problem),
            Forecast = (problem, scenario) => create(problem).Forecast(scenario),
        };

    public override OutputAssumption Assumption => OutputAssumption.NormalEstimates;

    public override Assessment Assess(SelectionState state)
    {
        const string SkewWarning =
            "The leading systems' outputs are too skewed for so few replications, "
            + "so the confidence may be overstated. Raise 'first_stage', or use 'race'.";

        var best = Best(state, 2);
        var isSkewed = best.Any(i => state[i].N < CochranFactor * state[i].Skewness * state[i].Skewness);
        return new([best[0]])
        {
            ExpectedReplications = ProjectedTotal(state),
            Warnings = isSkewed ? [SkewWarning] : [],
        };
    }

    /// <summary>The count below which a system may not stop, however small its variance.</summary>
    protected double Floor(in Summary summary) =>
        summary is { M2: 0, N: > 1 } ? Math.Max(FirstStage, _constantAfter) : FirstStage;

    /// <summary>The replications that a run will reach in all, if its variances stay as they are.</summary>
    protected abstract double ProjectedTotal(SelectionState state);

    /// <summary>The replications that a run is expected to take, before it starts.</summary>
    protected abstract double Forecast(CostScenario scenario);

    private static long FirstStageOf(Problem problem) =>
        problem.Integer(FirstStageSetting) ?? Math.Max(2, Order.Size(1 / problem.Delta));
}
