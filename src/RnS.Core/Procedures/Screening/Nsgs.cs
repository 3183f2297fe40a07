using RnS.Procedures.Normal;
using RnS.Settings;
using RnS.Statistics;
using RnS.Statistics.Constants;

namespace RnS.Procedures.Screening;

/// <summary>
/// Nelson, Swann, Goldsman and Song: one screen at α/2, then Rinott's second stage at α/2 on the survivors, with the
/// original k. The screen makes no use of δ, so it keeps the best whatever the means, and the selection is good.
/// </summary>
internal sealed class Nsgs : StagedProcedure
{
    private static readonly Setting First = FirstStageSetting("20");

    private readonly double _t;
    private readonly double _h;

    private Nsgs(Problem problem)
        : base(problem, problem.Integer(First)!.Value)
    {
        _t = Tails.StudentQuantile(Tails.EachOf(problem.Alpha / 2, problem.K - 1), FirstStage - 1);
        _h = ChiSquareConstants.Rinott(problem.K, FirstStage, problem.Alpha / 2);
    }

    public static ProcedureInfo Info { get; } =
        new(
            "nsgs",
            "Screens once, then finishes the survivors as rinott does.",
            GuaranteeKind.GoodSelection,
            Assumes,
            problem => new Nsgs(problem)
        )
        {
            Settings = [First],
            LeastBudget = problem => problem.K * problem.Number(First)!.Value,
            Forecast = (problem, scenario) => new Nsgs(problem).Forecast(scenario),
        };

    public override Assessment Assess(SelectionState state) => Survivors.Assessment(state);

    protected override Round? NextStage(int stages, SelectionState state)
    {
        if (stages > 0)
        {
            return null;
        }

        var systems = Enumerable.Range(0, Problem.K);
        var keeps = SubsetScreen.Keeps(
            [.. systems.Select(i => state[i].Mean)],
            [.. systems.Select(i => _t * _t * state[i].Variance / state[i].N)]
        );
        foreach (var i in systems.Where(i => !keeps[i]))
        {
            Survivors.Drop(state, i);
        }

        var alive = Survivors.Of(state);
        return alive.Count > 1 ? SizeByVariance(state, alive, _h) : null;
    }

    private double Forecast(CostScenario scenario) =>
        ScreeningCost.Of(
            scenario,
            new SizeForecast(_h, Problem.Delta, FirstStage),
            lastScreen: 0,
            count: (_, _) => FirstStage,
            allowance: (rival, _) => _t * Math.Sqrt((rival.Variance + scenario.Best.Variance) / FirstStage)
        );
}
