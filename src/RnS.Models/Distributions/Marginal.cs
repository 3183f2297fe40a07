using MathNet.Numerics.Distributions;
using RnS.Modelling;
using RnS.Streams;

namespace RnS.Models.Distributions;

/// <summary>
/// The law of one system, which can also be sampled. Its protected members describe it before the shift.
/// </summary>
internal abstract class Marginal : OutputLaw
{
    /// <summary>The least distance of a uniform number from 0 and 1.</summary>
    private const double MinTailProbability = 1.0 / (1L << 53);

    public double Shift { get; set; }

    public sealed override double Mean => Shift + Expectation;

    protected abstract double Expectation { get; }

    public override double AtMost(double x) => Cdf(x - Shift);

    public sealed override double Quantile(double p) => Shift + Invert(p);

    public sealed override double LogMgf(double theta) => theta == 0 ? 0 : (theta * Shift) + Cumulant(theta);

    /// <summary>An output by the quickest exact method.</summary>
    public virtual double Draw(ref Xoshiro stream) => Quantile(stream.NextOpen());

    /// <summary>The output whose rank in this law is that of <paramref name="z"/> in the standard normal.</summary>
    public virtual double FromNormal(double z) =>
        Quantile(Math.Clamp(Normal.CDF(0, 1, z), MinTailProbability, 1 - MinTailProbability));

    protected abstract double Cdf(double x);

    protected abstract double Invert(double p);

    /// <summary>The log moment generating function, for θ other than 0.</summary>
    protected abstract double Cumulant(double theta);
}
