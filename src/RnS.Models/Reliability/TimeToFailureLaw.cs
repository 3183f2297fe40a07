using MathNet.Numerics;
using MathNet.Numerics.RootFinding;
using RnS.Modelling;
using RnS.Statistics;

namespace RnS.Models.Reliability;

/// <summary>
/// The Laplace transform of the time to failure is λ²/(s² + (2λ + μ)s + λ²), so the time is distributed as the sum of
/// two exponentials whose rates are minus the roots.
/// </summary>
internal sealed class TimeToFailureLaw : OutputLaw
{
    private readonly double _slow,
        _fast,
        _spread;

    public TimeToFailureLaw(double failureRate, double repairRate)
    {
        _spread = Math.Sqrt(repairRate * ((4 * failureRate) + repairRate));
        _fast = failureRate + ((repairRate + _spread) / 2);
        _slow = failureRate * failureRate / _fast;
        Mean = (2 + (repairRate / failureRate)) / failureRate;
    }

    public override double Mean { get; }

    public override double Variance => (1 / (_slow * _slow)) + (1 / (_fast * _fast));

    public override double AtMost(double x) =>
        x <= 0 ? 0 : 1 - (Math.Exp(-_slow * x) * (1 - (_slow * Precise.ExpLessOne(-_spread * x) / _spread)));

    /// <summary>In units of the mean. No double below 1 has a quantile beyond 50 of them.</summary>
    public override double Quantile(double p) =>
        Mean * Brent.FindRoot(means => AtMost(means * Mean) - p, 0, 50, 1e-13, 200);

    public override double LogMgf(double theta) =>
        theta < _slow
            ? -SpecialFunctions.Log1p(-theta / _slow) - SpecialFunctions.Log1p(-theta / _fast)
            : double.PositiveInfinity;
}
