using RnS.Modelling;

namespace RnS.Procedures.Regimes;

/// <summary>
/// The known law of a system's oriented values. <see cref="LogMgf"/> is that of a value's distance from its mean.
/// </summary>
internal sealed record OrientedLaw(double Mean, double Variance, Func<double, double> LogMgf)
{
    public static OrientedLaw Of(Problem problem, OutputLaw law)
    {
        var measure = problem.Options.Measure;
        var sign = problem.Sign;
        var mean = law.Of(measure);
        var variance = measure.IsProbability ? mean * (1 - mean) : law.Variance;
        if (variance == 0)
        {
            return new(sign * mean, variance, _ => 0);
        }

        double RawLogMgf(double theta) =>
            measure.IsProbability ? Math.Log(1 - mean + (mean * Math.Exp(theta))) : law.LogMgf(theta);
        return new(sign * mean, variance, theta => RawLogMgf(sign * theta) - (sign * theta * mean));
    }
}
