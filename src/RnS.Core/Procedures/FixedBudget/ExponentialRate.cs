using MathNet.Numerics.RootFinding;

namespace RnS.Procedures.FixedBudget;

/// <summary>
/// The rate-optimal shares of exponential systems: the "modified GJ" policy, equation (36) of Shin, Broadie and Zeevi.
/// </summary>
internal static class ExponentialRate
{
    /// <summary>The relative difference that stands for a tie, and the bound on the ratio of two means.</summary>
    private const double Tiny = 1e-9;

    /// <summary>The search for the nearest rival's share, as a multiple of the leader's, stays within these.</summary>
    private const double LeastShare = 1e-7;
    private const double MostShare = 100;

    /// <summary>The relative step at which Newton's method stops.</summary>
    private const double NewtonTolerance = 1e-7;

    /// <summary>Below this, e − ln(1 + e) would lose digits to cancellation.</summary>
    private const double SeriesBelow = 3e-3;

    /// <summary>
    /// With the leader's share as 1, every rival has the same rate I_b + x_j I_j, and Σ I_b/I_j = 1 (Glynn and
    /// Juneja). Only the ratios of the means matter, so they may be oriented.
    /// </summary>
    public static double[] Shares(int leader, double[] means)
    {
        var excess = Array.ConvertAll(means, mean =>
            mean == means[leader] ? Tiny : Math.Clamp((means[leader] - mean) / mean, Tiny - 1, 1 / Tiny)
        );
        var rivals = Enumerable.Range(0, means.Length).Where(j => j != leader).ToArray();
        var nearest = excess[rivals.MinBy(j => RateFunction(-excess[j] / (1 + excess[j])))];
        var shares = new double[means.Length];
        shares[leader] = 1;
        double LogBalance(double logShare)
        {
            var nearestShare = Math.Exp(logShare);
            var sum = 0.0;
            var common = RatesAtMeeting(nearest, nearestShare);
            foreach (var j in rivals)
            {
                shares[j] = ShareFor(excess[j], common.Leader + (nearestShare * common.Rival));
                var rates = RatesAtMeeting(excess[j], shares[j]);
                sum += rates.Leader / rates.Rival;
            }

            return Math.Log(sum);
        }

        var root = Brent.FindRoot(
            LogBalance,
            Math.Log(LeastShare),
            Math.Log(MostShare),
            accuracy: 1e-6,
            maxIterations: 200
        );

        // Evaluating the balance sets the shares.
        LogBalance(root);
        return shares;
    }

    /// <summary>The rate is concave in the share with slope I_j, so Newton's method climbs to it from 0.</summary>
    private static double ShareFor(double excess, double rate)
    {
        var share = 0.0;
        double step;
        do
        {
            var (leader, rival) = RatesAtMeeting(excess, share);
            step = (rate - leader - (share * rival)) / rival;
            share += step;
        } while (step > NewtonTolerance * share);
        return share;
    }

    /// <summary>The two rate functions where the sample means most likely meet, for μ_b/μ_j = 1 + excess.</summary>
    private static (double Leader, double Rival) RatesAtMeeting(double excess, double share)
    {
        var rival = excess / (1 + (share * (1 + excess)));
        return (RateFunction(-share * rival), RateFunction(rival));
    }

    /// <summary>
    /// The rate function at 1 + e times the mean: e − ln(1 + e), by its series where that would cancel.
    /// </summary>
    private static double RateFunction(double e) =>
        Math.Abs(e) < SeriesBelow ? e * e * (0.5 - (e * ((1.0 / 3) - (e * (0.25 - (e / 5)))))) : e - Math.Log(1 + e);
}
