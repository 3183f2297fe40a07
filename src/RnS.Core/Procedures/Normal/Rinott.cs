using RnS.Settings;
using RnS.Statistics.Constants;

namespace RnS.Procedures.Normal;

/// <summary>Rinott's two stages: N = max(n₀, ⌈h²S²/δ²⌉) for each system, and the largest mean wins.</summary>
internal sealed class Rinott : StagedProcedure
{
    private static readonly Setting Constant = new(
        "constant",
        SettingKind.Word,
        "Rinott's own h, or the simpler and larger one of Jacobovic and Zuk."
    )
    {
        Default = "exact",
        Words = ["exact", "simple"],
    };

    private readonly double _h;

    private Rinott(Problem problem)
        : base(problem, AutoFirstStage.Of(problem)) =>
        _h =
            problem.Text(Constant) == "simple"
                ? StudentConstants.RinottSimple(problem.K, FirstStage, problem.Alpha)
                : ChiSquareConstants.Rinott(problem.K, FirstStage, problem.Alpha);

    public static ProcedureInfo Info { get; } =
        new(
            "rinott",
            "Two stages; each system's sample grows with its variance.",
            GuaranteeKind.CorrectSelection,
            Assumes,
            problem => new Rinott(problem)
        )
        {
            Settings = [AutoFirstStage.Setting, Constant],
            LeastBudget = problem => (double)problem.K * AutoFirstStage.Of(problem),
            Forecast = (problem, scenario) => new Rinott(problem).Forecast(scenario),
        };

    protected override Round? NextStage(int stages, SelectionState state) =>
        stages == 0 ? SizeByVariance(state, Enumerable.Range(0, Problem.K), _h) : null;

    private double Forecast(CostScenario scenario) => new SizeForecast(_h, Problem.Delta, FirstStage).OfAll(scenario);
}
