using MathNet.Numerics.RootFinding;
using RnS.Settings;

namespace RnS.Procedures.FixedBudget;

/// <summary>Shin, Broadie and Zeevi's Algorithm 1: follows the shares under which the chance of a false selection falls fastest.</summary>
internal sealed class WelchDivergence(Problem problem) : AllocationPolicy(problem)
{
    private static readonly Setting Rate = new(
        "rate",
        SettingKind.Word,
        "The rate function: from two moments, or the exact one of exponential outputs."
    )
    {
        Default = "normal",
        Words = ["normal", "exponential"],
    };

    private readonly bool _isExponential = problem.Text(Rate) == "exponential";

    public static ProcedureInfo Info { get; } =
        Describe(
            "wd",
            "Welch divergence: spends a budget in the estimated rate-optimal shares.",
            problem => new WelchDivergence(problem),
            Rate
        );

    /// <summary>
    /// The solution of (13) and (14), with the leader's share as 1. With r_j = Δ_j²/min Δ² and w_j = S_j²/S_b², all rivals have one
    /// rate when x_j = w_j/(r_j − 1 + r_j y), and y solves Σ x_j²/w_j = 1. In this form nothing cancels for the nearest rival.
    /// </summary>
    public static double[] Shares(int leader, double[] squaredGaps, double[] variances)
    {
        var nearest = Array.IndexOf(squaredGaps, squaredGaps.Min());
        var shares = new double[variances.Length];
        double LogBalance(double logY)
        {
            var (y, sum) = (Math.Exp(logY), 0.0);
            for (var j = 0; j < shares.Length; j++)
            {
                var (r, w) = (squaredGaps[j] / squaredGaps[nearest], variances[j] / variances[leader]);
                shares[j] = j == leader ? 1 : w / (r - 1 + (r * y));
                sum += j == leader ? 0 : shares[j] * shares[j] / w;
            }

            return Math.Log(sum);
        }

        // The sum lies between w_nearest/y² and Σw/y².
        var (low, high) = (
            Math.Log(variances[nearest] / variances[leader]) / 2,
            Math.Log(variances.Sum() / variances[leader]) / 2
        );
        LogBalance(Brent.FindRoot(LogBalance, low - 1, high + 1, accuracy: 1e-9, maxIterations: 200));
        return shares;
    }

    public override Assessment Assess(SelectionState state) =>
        base.Assess(state) with
        {
            Assumes = _isExponential ? "that outputs are exponentially distributed" : null,
            Warnings =
                _isExponential && !MayBeExponential(i => state[i].N > 0 ? state[i].Mean : Problem.Sign)
                    ?
                    [
                        "A system's mean is not positive, so the outputs are not exponential. 'rate: normal' was used whenever that was so.",
                    ]
                    : [],
        };

    protected override void Allocate(Plan plan) =>
        plan.GiveByShares(
            _isExponential && MayBeExponential(plan.Mean)
                ? ExponentialRate.Shares(plan.Leader, [.. Enumerable.Range(0, plan.Count).Select(plan.Mean)])
                : Shares(plan.Leader, plan.SquaredGaps, plan.Variances)
        );

    private bool MayBeExponential(Func<int, double> mean) =>
        Enumerable.Range(0, Problem.K).All(i => Problem.Sign * mean(i) > 0);
}
