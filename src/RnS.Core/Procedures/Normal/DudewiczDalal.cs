using RnS.Statistics.Constants;

namespace RnS.Procedures.Normal;

/// <summary>
/// Dudewicz and Dalal's two stages (Jacobovic and Zuk, Algorithm 1). The two stages' means are weighted so that every
/// system's error is exactly δ/h times a Student variable, which allows a smaller h than Rinott's.
/// </summary>
internal sealed class DudewiczDalal : StagedProcedure
{
    private const string FirstMeans = "first.mean";
    private const string Targets = "target";

    private readonly double _h;

    private DudewiczDalal(Problem problem)
        : base(problem, AutoFirstStage.Of(problem)) =>
        _h = StudentConstants.DudewiczDalal(problem.K, FirstStage, problem.Alpha);

    public static ProcedureInfo Info { get; } =
        new(
            "dudewicz-dalal",
            "Two stages with weighted means; a little cheaper than rinott.",
            GuaranteeKind.CorrectSelection,
            Assumes,
            problem => new DudewiczDalal(problem)
        )
        {
            Settings = [AutoFirstStage.Setting],
            LeastBudget = problem => problem.K * (AutoFirstStage.Of(problem) + 1.0),
            Forecast = (problem, scenario) => new DudewiczDalal(problem).Forecast(scenario),
        };

    /// <summary>The weighted mean, once the system's second stage is complete.</summary>
    public override double Estimate(SelectionState state, int system)
    {
        var n = state[system].N;
        var mean = state[system].Mean;
        if (!state.Columns.TryGetValue(Targets, out var targets) || n < targets[system])
        {
            return mean;
        }

        // The first-stage mean weighs n₀/N + √(n₀(N − n₀)(z − 1/N)/N). A constant, or h = 0, has no such
        // weight and needs none.
        var first = FirstCount(state)[system];
        var z = Math.Pow(Problem.Delta / (_h * FirstSd(state)[system]), 2);
        var extraWeight = Math.Sqrt(first * (n - first) * Math.Max(0, z - (1.0 / n)) / n);
        var firstLessSecond = (state.Columns[FirstMeans][system] - mean) * n / (n - first);
        return double.IsFinite(extraWeight) ? mean + (extraWeight * firstLessSecond) : mean;
    }

    protected override Round? NextStage(int stages, SelectionState state)
    {
        if (stages > 0)
        {
            return null;
        }

        var round = SizeByVariance(state, Enumerable.Range(0, Problem.K), _h, extra: 1);
        var means = state.Column(FirstMeans);
        var targets = state.Column(Targets);
        foreach (var order in round.Orders)
        {
            means[order.System] = state[order.System].Mean;
            targets[order.System] = order.Target;
        }

        return round;
    }

    private double Forecast(CostScenario scenario) =>
        new SizeForecast(_h, Problem.Delta, FirstStage + 1).OfAll(scenario);
}
