using RnS.Modelling;

namespace RnS.Procedures.Regimes;

/// <summary>The known law of a system's oriented values. <see cref="LogMgf"/> is that of a value's distance from its mean.</summary>
internal sealed record Noise(double Mean, double Variance, Func<double, double> LogMgf)
{
    public static Noise Of(Problem problem, OutputLaw law)
    {
        var (measure, sign) = (problem.Options.Measure, problem.Sign);
        var mean = law.Of(measure);
        var variance = measure.IsProbability ? mean * (1 - mean) : law.Variance;
        Func<double, double> raw = measure.IsProbability
            ? theta => Math.Log(1 - mean + (mean * Math.Exp(theta)))
            : law.LogMgf;
        return new(sign * mean, variance, variance == 0 ? _ => 0 : theta => raw(sign * theta) - (sign * theta * mean));
    }
}
