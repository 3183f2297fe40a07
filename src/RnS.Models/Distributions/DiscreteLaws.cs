using MathNet.Numerics;
using RnS.Statistics;

namespace RnS.Models.Distributions;

internal sealed class ConstantLaw(double value) : Marginal
{
    public override double Variance => 0;

    protected override double Expectation => value;

    public override double AtMost(double x) => x >= Mean ? 1 : 0;

    public override double Below(double x) => x > Mean ? 1 : 0;

    protected override double Cdf(double x) => x >= value ? 1 : 0;

    protected override double Invert(double p) => value;

    protected override double Cumulant(double theta) => theta * value;
}

/// <summary>
/// A law on 0, 1, 2, …, whose <see cref="Marginal.Cdf"/> is asked only about those. An atom is compared with x after
/// its shift, just as an output would be: subtracting the shift from x could round to the wrong side.
/// </summary>
internal abstract class CountLaw : Marginal
{
    public sealed override double AtMost(double x) => UpToNearest(x, withNearest: Shift + Math.Round(x - Shift) <= x);

    public sealed override double Below(double x) => UpToNearest(x, withNearest: Shift + Math.Round(x - Shift) < x);

    private double UpToNearest(double x, bool withNearest)
    {
        var count = Math.Round(x - Shift) - (withNearest ? 0 : 1);
        return count >= 0 ? Cdf(count) : 0;
    }
}

internal sealed class BernoulliLaw(double mean) : CountLaw
{
    public override double Variance => mean * (1 - mean);

    protected override double Expectation => mean;

    protected override double Cdf(double x) => x < 1 ? 1 - mean : 1;

    protected override double Invert(double p) => p > 1 - mean ? 1 : 0;

    protected override double Cumulant(double theta) =>
        mean switch
        {
            0 or 1 => theta * mean,
            _ when theta > 1 => theta + Math.Log(mean + ((1 - mean) * Math.Exp(-theta))),
            _ => SpecialFunctions.Log1p(mean * Precise.ExpLessOne(theta)),
        };
}

/// <summary>
/// A law with P(n) = (a + b/n) P(n − 1), Panjer's recursion, which is inverted by walking from near its mean.
/// </summary>
internal abstract class PanjerLaw(double mean, double a, double b) : CountLaw
{
    /// <summary>
    /// Up to this mean, a walk from 0 costs less than the incomplete gamma or beta function at the mean.
    /// </summary>
    private const double ShortWalk = 30;

    private (double Count, double Mass, double Cdf)? _start;

    protected sealed override double Expectation => mean;

    protected abstract double LogMass(double count);

    protected sealed override double Invert(double p)
    {
        _start ??= Start();
        var (count, mass, cdf) = _start.Value;
        while (count > 0 && cdf - mass >= p && cdf - mass < cdf)
        {
            cdf -= mass;
            mass /= a + (b / count);
            count--;
        }

        // Rounding may leave the total just short of p, so a walk also ends where the masses no longer count.
        while (cdf < p && cdf + mass > cdf)
        {
            count++;
            mass *= a + (b / count);
            cdf += mass;
        }

        return count;
    }

    private (double, double, double) Start()
    {
        var count = mean > ShortWalk ? Math.Floor(mean) : 0;
        var mass = Math.Exp(LogMass(count));
        return (count, mass, count == 0 ? mass : Cdf(count));
    }
}

internal sealed class PoissonLaw(double mean) : PanjerLaw(mean, 0, mean)
{
    public override double Variance => Expectation;

    protected override double LogMass(double count) =>
        count == 0 ? -Expectation : (count * Math.Log(Expectation)) - Expectation - SpecialFunctions.GammaLn(count + 1);

    protected override double Cdf(double x) => SpecialFunctions.GammaUpperRegularized(x + 1, Expectation);

    protected override double Cumulant(double theta) => Expectation * Precise.ExpLessOne(theta);
}

/// <summary>The failures before success number r = mean · p/(1 − p), which need not be whole.</summary>
internal sealed class NegativeBinomialLaw(double mean, double p) : PanjerLaw(mean, 1 - p, (mean * p) - (1 - p))
{
    private readonly double _p = p;

    public override double Variance => Expectation / _p;

    private double Successes => Expectation * _p / (1 - _p);

    protected override double LogMass(double count) =>
        (Successes * Math.Log(_p))
        + (count == 0 ? 0 : (count * Math.Log(1 - _p)) - Math.Log(count) - SpecialFunctions.BetaLn(Successes, count));

    protected override double Cdf(double x) => SpecialFunctions.BetaRegularized(Successes, x + 1, _p);

    protected override double Cumulant(double theta)
    {
        var growth = (1 - _p) / _p * Precise.ExpLessOne(theta);
        return growth < 1 ? -Successes * SpecialFunctions.Log1p(-growth) : double.PositiveInfinity;
    }
}
