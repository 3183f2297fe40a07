using RnS.Statistics;

namespace RnS.Procedures.Regimes;

/// <summary>
/// Dong and Zhu's Theorems 2 and 5. All systems keep one count, until z²V/n &lt; δ², where V is the sum of the two
/// largest variances, and Φ(z)^(k − 1) = 1 − α, or z² = 2 ln((k − 1)/α) in the moderate regime.
/// </summary>
internal sealed class JointStopping : StoppingRule
{
    /// <summary>
    /// A round goes to the count that the variances ask for, but within these factors: early variances are too noisy to
    /// follow far.
    /// </summary>
    private const double LeastGrowth = 1.01;
    private const double MostGrowth = 2;

    private readonly double _z;
    private readonly double _zOverDelta;

    private JointStopping(Problem problem)
        : base(problem)
    {
        _z = IsModerate
            ? Math.Sqrt(2 * problem.LogRivalsOverAlpha)
            : Tails.NormalQuantile(Tails.EachOf(problem.Alpha, problem.K - 1));
        _zOverDelta = _z / problem.Delta;
    }

    public static ProcedureInfo Info { get; } =
        Describe(
            "joint-stopping",
            "All systems keep the same count, until the two noisiest can be told apart.",
            problem => new JointStopping(problem)
        );

    public override Round? Next(SelectionState state)
    {
        var n = state[0].N;
        var needed = Needed(state);
        if (n >= needed)
        {
            return null;
        }

        var target = n == 0 ? needed : Math.Clamp(needed, LeastGrowth * n, MostGrowth * n);
        return Round.All(Problem.K, Order.Size(target));
    }

    protected override double ProjectedTotal(SelectionState state) =>
        Math.Max(state.Replications, Problem.K * Needed(state));

    protected override double Forecast(CostScenario scenario) =>
        Problem.K * new SizeForecast(_z, Problem.Delta, FirstStage).OfSystem(scenario.TwoLargestVariances);

    private double Needed(SelectionState state)
    {
        var largest = 0.0;
        var second = 0.0;
        var floor = 0.0;
        foreach (var summary in state.Summaries)
        {
            second = Math.Max(second, Math.Min(largest, summary.Variance));
            largest = Math.Max(largest, summary.Variance);
            floor = Math.Max(floor, Floor(summary));
        }

        return Math.Max(floor, Math.Floor((largest + second) * _zOverDelta * _zOverDelta) + 1);
    }
}
