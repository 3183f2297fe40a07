using RnS.Settings;
using RnS.Statistics;

namespace RnS.Procedures.Regimes;

/// <summary>What Dong and Zhu's two stopping rules share: their options, their floors, and their caution.</summary>
internal abstract class StoppingRule(Problem problem) : Procedure(problem)
{
    private static readonly Setting Regime = new(
        "regime",
        SettingKind.Word,
        "The limit that sets the threshold. 'moderate' takes more replications, and errs less."
    )
    {
        Default = "clt",
        Words = ["clt", "moderate"],
    };

    private static readonly Setting FirstStage = new(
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

    private readonly long _firstStage = FirstStageOf(problem);

    /// <summary>In a range of width W, an event that moves the mean by δ has a chance of δ/W or more. It stays unseen this long with a chance below α/k.</summary>
    private readonly double _constantAfter = problem.Range is var (low, high)
        ? (high - low) / problem.Delta * Math.Log(problem.K / problem.Alpha)
        : Summary.ConstantAfter;

    protected bool IsModerate { get; } = problem.Text(Regime) == "moderate";

    public static ProcedureInfo Describe(string name, string description, Func<Problem, Procedure> create) =>
        new(
            name,
            description,
            GuaranteeKind.Asymptotic,
            "independent systems, and a delta small enough that their sample means are close to normal",
            create
        )
        {
            Settings = [Regime, FirstStage],
            LeastBudget = problem => (double)problem.K * FirstStageOf(problem),
        };

    public override Assessment Assess(SelectionState state)
    {
        var best = Best(state, 2);

        // Cochran's rule: a mean is close to normal once n > 25 skewness².
        var isSkewed = best.Any(i => state[i].N < 25 * state[i].Skewness * state[i].Skewness);
        return new([best[0]])
        {
            ExpectedReplications = Forecast(state),
            Warnings = isSkewed
                ?
                [
                    "The leading systems' outputs are too skewed for so few replications, so the confidence may be overstated. Raise 'first_stage', or use 'race'.",
                ]
                : [],
        };
    }

    /// <summary>The count below which a system may not stop, however small its variance.</summary>
    protected double Floor(in Summary summary) =>
        summary is { M2: 0, N: > 1 } ? Math.Max(_firstStage, _constantAfter) : _firstStage;

    protected abstract double Forecast(SelectionState state);

    private static long FirstStageOf(Problem problem) =>
        problem.Integer(FirstStage) ?? Math.Max(2, Order.Size(1 / problem.Delta));
}
