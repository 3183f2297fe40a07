using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using RnS.Statistics;
using RnS.Streams;

namespace RnS.Models.Distributions;

internal sealed class NormalLaw(double mean, double sd) : Marginal
{
    public override double Variance => sd * sd;

    protected override double Expectation => mean;

    public override double FromNormal(double z) => Shift + (mean + (sd * z));

    protected override double Cdf(double x) => Normal.CDF(mean, sd, x);

    protected override double Invert(double p) => Normal.InvCDF(mean, sd, p);

    protected override double Cumulant(double theta) => theta * (mean + (theta * Variance / 2));
}

internal sealed class LognormalLaw(double mu, double sigma) : Marginal
{
    public override double Variance => Precise.ExpLessOne(sigma * sigma) * Expectation * Expectation;

    protected override double Expectation => Math.Exp(mu + (sigma * sigma / 2));

    public override double FromNormal(double z) => Shift + Math.Exp(mu + (sigma * z));

    protected override double Cdf(double x) => x <= 0 ? 0 : Normal.CDF(mu, sigma, Math.Log(x));

    protected override double Invert(double p) => Math.Exp(Normal.InvCDF(mu, sigma, p));

    protected override double Cumulant(double theta) => theta > 0 ? double.PositiveInfinity : double.NaN;
}

internal sealed class ExponentialLaw(double mean) : Marginal
{
    public override double Variance => mean * mean;

    protected override double Expectation => mean;

    protected override double Cdf(double x) => x <= 0 ? 0 : -Precise.ExpLessOne(-x / mean);

    protected override double Invert(double p) => -mean * Math.Log(1 - p);

    protected override double Cumulant(double theta) =>
        theta * mean < 1 ? -SpecialFunctions.Log1p(-theta * mean) : double.PositiveInfinity;
}

internal sealed class UniformLaw(double min, double max) : Marginal
{
    public override double Variance => Width * Width / 12;

    protected override double Expectation => min + (Width / 2);

    private double Width => max - min;

    protected override double Cdf(double x) => Math.Clamp((x - min) / Width, 0, 1);

    protected override double Invert(double p) => Math.Min(max, min + (p * Width));

    /// <summary>Taken from the end that dominates, so that nothing overflows.</summary>
    protected override double Cumulant(double theta)
    {
        var span = Math.Abs(theta) * Width;
        return (theta * (theta > 0 ? max : min)) + Math.Log(-Precise.ExpLessOne(-span) / span);
    }
}

/// <summary>P(X &gt; x) = (scale/x)^shape from x = scale on.</summary>
internal sealed class ParetoLaw(double scale, double shape) : Marginal
{
    public override double Variance =>
        shape > 2 ? Expectation * Expectation / (shape * (shape - 2)) : double.PositiveInfinity;

    protected override double Expectation => shape > 1 ? scale * shape / (shape - 1) : double.PositiveInfinity;

    protected override double Cdf(double x) => x <= scale ? 0 : 1 - Math.Pow(scale / x, shape);

    protected override double Invert(double p) => scale * Math.Pow(1 - p, -1 / shape);

    protected override double Cumulant(double theta) => theta > 0 ? double.PositiveInfinity : double.NaN;
}

/// <summary>Student's t with unit scale, centred on <paramref name="mean"/>.</summary>
internal sealed class StudentLaw(double mean, double df) : Marginal
{
    public override double Variance => df > 2 ? df / (df - 2) : double.PositiveInfinity;

    protected override double Expectation => mean;

    /// <summary>Bailey's polar method, in its trigonometric form: inversion would need a search.</summary>
    public override double Draw(ref Xoshiro stream)
    {
        var radius = Math.Sqrt(df * Precise.ExpLessOne(-2 * Math.Log(stream.NextOpen()) / df));
        return Shift + (mean + (radius * double.CosPi(stream.NextOpen())));
    }

    protected override double Cdf(double x) => Tails.Student(mean - x, df);

    protected override double Invert(double p) => mean - Tails.StudentQuantile(p, df);

    protected override double Cumulant(double theta) => double.PositiveInfinity;
}
