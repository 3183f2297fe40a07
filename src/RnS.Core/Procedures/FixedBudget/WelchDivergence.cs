using MathNet.Numerics.RootFinding;
using RnS.Settings;

namespace RnS.Procedures.FixedBudget;

/// <summary>
/// Shin, Broadie and Zeevi's Algorithm 1: follows the shares under which the chance of a false selection falls fastest.
/// </summary>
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
    /// The solution of (13) and (14), with the leader's share as 1. With r_j = Δ_j²/min Δ² and w_j = S_j²/S_b²,
    /// all rivals have one rate when x_j = w_j/(r_j − 1 + r_j y), and y solves Σ x_j²/w_j = 1. In this form nothing
    /// cancels for the nearest rival.
    /// </summary>
    public static double[] Shares(int leader, double[] squaredGaps, double[] variances)
    {
        var nearest = Array.IndexOf(squaredGaps, squaredGaps.Min());
        var shares = new double[variances.Length];
        shares[leader] = 1;
        double LogBalance(double logY)
        {
            var y = Math.Exp(logY);
            var sum = 0.0;
            for (var j = 0; j < shares.Length; j++)
            {
                if (j == leader)
                {
                    continue;
                }

                var r = squaredGaps[j] / squaredGaps[nearest];
                var w = variances[j] / variances[leader];
                shares[j] = w / (r - 1 + (r * y));
                sum += shares[j] * shares[j] / w;
            }

            return Math.Log(sum);
        }

        // The sum lies between w_nearest/y² and Σw/y².
        var low = Math.Log(variances[nearest] / variances[leader]) / 2;
        var high = Math.Log(variances.Sum() / variances[leader]) / 2;
        var root = Brent.FindRoot(LogBalance, low - 1, high + 1, accuracy: 1e-9, maxIterations: 200);

        // Evaluating the balance sets the shares.
        LogBalance(root);
        return shares;
    }

    public override Assessment Assess(SelectionState state)
    {
        const string NotExponential =
            "A system's mean is not positive, so the outputs are not exponential. 'rate: "
            + "normal' was used whenever that was so.";

        var assessment = base.Assess(state);
        if (!_isExponential)
        {
            return assessment;
        }

        var isPlausible = Enumerable.Range(0, Problem.K).All(i => state[i].N == 0 || IsPositive(state[i].Mean));
        return assessment with
        {
            Assumes = "that outputs are exponentially distributed",
            Warnings = isPlausible ? [] : [NotExponential],
        };
    }

    protected override void Allocate(RoundAllocation allocation)
    {
        var means = Enumerable.Range(0, allocation.Count).Select(allocation.Mean);
        if (_isExponential && means.All(IsPositive))
        {
            allocation.GiveByShares(ExponentialRate.Shares(allocation.Leader, [.. means]));
        }
        else
        {
            allocation.GiveByShares(Shares(allocation.Leader, allocation.SquaredGaps, allocation.Variances));
        }
    }

    private bool IsPositive(double orientedMean) => Problem.Sign * orientedMean > 0;
}
