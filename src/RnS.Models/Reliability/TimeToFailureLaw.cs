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
    /// <summary>No probability that a double can hold below 1 has a quantile beyond this many means.</summary>
    private const double MaxMeans = 50;

    private const double RootAccuracy = 1e-13;
    private const int MaxRootIterations = 200;

    private readonly double _slow;
    private readonly double _fast;
    private readonly double _spread;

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

    /// <summary>The search is in units of the mean, so that its accuracy does not depend on the rates.</summary>
    public override double Quantile(double p) =>
        Mean * Brent.FindRoot(means => AtMost(means * Mean) - p, 0, MaxMeans, RootAccuracy, MaxRootIterations);

    public override double LogMgf(double theta) =>
        theta < _slow
            ? -SpecialFunctions.Log1p(-theta / _slow) - SpecialFunctions.Log1p(-theta / _fast)
            : double.PositiveInfinity;
}
