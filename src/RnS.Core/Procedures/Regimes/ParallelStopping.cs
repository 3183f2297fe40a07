using RnS.Statistics;
using RnS.Statistics.Constants;

namespace RnS.Procedures.Regimes;

/// <summary>
/// Dong and Zhu's Remarks 2 and 3. In one round, each system stops by itself at the first n with h²S²/n &lt; δ²,
/// where h is Bechhofer's constant, or h² = 4 ln((k − 1)/α) in the moderate regime.
/// </summary>
internal sealed class ParallelStopping : StoppingRule
{
    private readonly double _h;
    private readonly double _hOverDelta;

    private ParallelStopping(Problem problem)
        : base(problem)
    {
        _h = IsModerate
            ? 2 * Math.Sqrt(problem.LogRivalsOverAlpha)
            : NormalConstants.Bechhofer(problem.K, 1, problem.Alpha);
        _hOverDelta = _h / problem.Delta;
    }

    public static ProcedureInfo Info { get; } =
        Describe(
            "parallel-stopping",
            "Each system stops by itself once its mean is precise enough. One round, with no coordination.",
            problem => new ParallelStopping(problem)
        );

    public override Round? Next(SelectionState state) =>
        state.Rounds == 0 ? Round.All(Problem.K, Order.Unbounded, mayStop: true) : null;

    public override bool Stops(in Summary summary, ReadOnlySpan<double> roundParameters) =>
        summary.N > Needed(summary) && summary.N >= Floor(summary);

    protected override double Forecast(CostScenario scenario) =>
        new SizeForecast(_h, Problem.Delta, FirstStage).OfAll(scenario);

    /// <summary>Systems that have not started are taken to be like those that have.</summary>
    protected override double ProjectedTotal(SelectionState state)
    {
        var total = 0.0;
        var started = 0;
        foreach (var summary in state.Summaries)
        {
            if (summary.N > 0)
            {
                total += Math.Max(summary.N, Math.Max(Needed(summary), Floor(summary)));
                started++;
            }
        }

        return Problem.K * (started > 0 ? total / started : Floor(default));
    }

    private double Needed(in Summary summary) => summary.Variance * _hOverDelta * _hOverDelta;
}
