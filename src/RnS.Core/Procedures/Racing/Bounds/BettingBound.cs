using MathNet.Numerics;
using RnS.Statistics;

namespace RnS.Procedures.Racing.Bounds;

/// <summary>
/// A lower bound on the mean of any distribution of values that are never negative. It holds at every sample size at
/// once, and is as narrow as the variance allows.
/// </summary>
/// <remarks>
/// At the true mean m, the product of 1 − λ + λx/m over the values is a martingale: the wealth of Waudby-Smith and
/// Ramdas's bettor, who stakes the share λ each time. The logarithm of a factor has a positive third derivative in x,
/// so it lies above the quadratic that meets it at 0 and touches it at any b. Summed over the sample, that quadratic
/// needs only the mean x̄ and the variance v = M₂/n. With b = x̄ + v/x̄ and w = v/(v + x̄²), the sum is n [w ln(1 − λ)
/// + (1 − w) ln(1 − λ + λb/m)], which is exact for values that are 0 or 1. By Ville's inequality the wealth, averaged
/// over λ, reaches 1/level with a chance of at most the level.
/// </remarks>
internal sealed class BettingBound(double level, params (double Stake, double Weight)[] bets)
{
    private const int MostSteps = 100;
    private const double Tolerance = 1e-11;

    private readonly double _logTarget = -Math.Log(level);
    private readonly (double Stake, double LogKept, double LogWeight)[] _bets = Array.ConvertAll(bets, bet =>
        (bet.Stake, SpecialFunctions.Log1p(-bet.Stake), Math.Log(bet.Weight / bets.Sum(each => each.Weight)))
    );

    /// <summary>
    /// Large stakes win when the range is wide for the noise, and ever smaller ones as a run grows long. Those that
    /// matter only after millions of values have little weight, which they can afford.
    /// </summary>
    public BettingBound(double level)
        : this(level, [(0.98, 2), (0.85, 1), .. Enumerable.Range(0, 18).Select(SmallerBet)]) { }

    /// <summary>The bound from <paramref name="n"/> values whose variance, M₂/n, is given.</summary>
    public double Lower(double n, double mean, double variance)
    {
        if (n == 0 || mean <= 0)
        {
            return 0;
        }

        // The logarithm of the wealth is convex and increasing in u = ln(x̄/m). So every step of Newton's method after
        // the first stays above the root, where the bound is safe, and falls towards it.
        var dispersion = variance / mean / mean;
        var u = Math.Sqrt(2 * _logTarget * dispersion / n) + (_logTarget / n);
        u = Math.Min(u, 1 + SpecialFunctions.Log1p(u));
        for (var step = 0; step < MostSteps; step++)
        {
            var (logWealth, slope) = LogWealth(n, dispersion, u);
            var fall = (logWealth - _logTarget) / slope;
            u -= fall;
            if (Math.Abs(fall) <= Tolerance * u)
            {
                break;
            }
        }

        return mean * Math.Exp(-u);
    }

    /// <summary>
    /// The fewest events in <paramref name="n"/> trials that show their chance to be above <paramref name="chance"/>;
    /// n + 1 if no number does.
    /// </summary>
    public long LeastEventsAbove(long n, double chance)
    {
        var tooFew = (long)(n * chance);
        var enough = n + 1;
        while (enough - tooFew > 1)
        {
            var events = (tooFew + enough) / 2;
            var share = (double)events / n;
            if (LogWealth(n, (1 - share) / share, Math.Log(share / chance)).Value >= _logTarget)
            {
                enough = events;
            }
            else
            {
                tooFew = events;
            }
        }

        return enough;
    }

    private static (double Stake, double Weight) SmallerBet(int halvings) =>
        (0.6 / (1 << halvings), Math.Min(1, Math.Pow(0.6, halvings - 4)));

    /// <summary>The logarithm of the mean wealth at u = ln(x̄/m), and its slope. The dispersion is v/x̄².</summary>
    private (double Value, double Slope) LogWealth(double n, double dispersion, double u)
    {
        var atTop = n / (1 + dispersion);
        var atZero = atTop * dispersion;
        var logRatio = u + SpecialFunctions.Log1p(dispersion);
        Span<double> logs = stackalloc double[_bets.Length];
        Span<double> slopes = stackalloc double[_bets.Length];
        var largest = double.NegativeInfinity;

        // Where b/m would overflow, 1 − λ no longer counts beside λb/m.
        var excess = Precise.ExpLessOne(logRatio);
        for (var i = 0; i < _bets.Length; i++)
        {
            var (stake, logKept, logWeight) = _bets[i];
            var isFinite = double.IsFinite(excess);
            var logGain = isFinite ? SpecialFunctions.Log1p(stake * excess) : Math.Log(stake) + logRatio;
            logs[i] = logWeight + (atZero * logKept) + (atTop * logGain);
            slopes[i] = isFinite ? atTop * (stake * (excess + 1) / (1 + (stake * excess))) : atTop;
            largest = Math.Max(largest, logs[i]);
        }

        var sum = 0.0;
        var slope = 0.0;
        for (var i = 0; i < _bets.Length; i++)
        {
            var share = Math.Exp(logs[i] - largest);
            sum += share;
            slope += share * slopes[i];
        }

        return (largest + Math.Log(sum), slope / sum);
    }
}
