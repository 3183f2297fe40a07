using MathNet.Numerics;

namespace RnS.Statistics;

/// <summary>
/// Upper tails of the standard normal and Student's t, and their inverses, to a relative 1e-9 down to tails of 1e-300.
/// Everything is in terms of the upper tail, because 1 − p cannot hold a small p.
/// </summary>
internal static class Tails
{
    /// <summary>
    /// Beyond this many degrees of freedom, the continued fraction loses more digits than a transformation to the
    /// normal.
    /// </summary>
    private const double ManyDegrees = 1e5;

    /// <summary>From here the normal tail nears underflow, and its asymptotic series is accurate.</summary>
    private const double FarNormalTail = 30;

    /// <summary>Beyond this many degrees of freedom, a difference of log gamma functions loses digits.</summary>
    private const double StirlingDegrees = 200;

    /// <summary>Beyond this, t² may overflow.</summary>
    private const double HugeT = 1e100;

    private const int MostNewtonSteps = 100;
    private const int MostFractionTerms = 2000;
    private const double QuantileTolerance = 1e-9;

    /// <summary>A few units in the last place of 1.</summary>
    private const double Rounding = 1e-15;

    /// <summary>P(Z &gt; x).</summary>
    public static double Normal(double x) => 0.5 * SpecialFunctions.Erfc(x / Math.Sqrt(2));

    /// <summary>ln P(Z &gt; x), for any x.</summary>
    public static double LogNormal(double x)
    {
        if (x < FarNormalTail)
        {
            return x < 0 ? SpecialFunctions.Log1p(-Normal(-x)) : Math.Log(Normal(x));
        }

        // The asymptotic series of Mills' ratio.
        var r = 1 / (x * x);
        return LogNormalDensity(x) + Math.Log((1 - (r * (1 - (3 * r * (1 - (5 * r * (1 - (7 * r)))))))) / x);
    }

    public static double LogNormalDensity(double x) => -0.5 * ((x * x) + Math.Log(2 * Math.PI));

    /// <summary>The x with P(Z &gt; x) = <paramref name="tail"/>.</summary>
    public static double NormalQuantile(double tail) => Math.Sqrt(2) * SpecialFunctions.ErfcInv(2 * tail);

    /// <summary>P(T &gt; t).</summary>
    public static double Student(double t, double degrees) => Math.Exp(LogStudent(t, degrees));

    /// <summary>ln P(T &gt; t), for any t.</summary>
    public static double LogStudent(double t, double degrees)
    {
        if (t < 0)
        {
            return SpecialFunctions.Log1p(-Student(-t, degrees));
        }

        if (double.IsPositiveInfinity(t))
        {
            return double.NegativeInfinity;
        }

        if (degrees > ManyDegrees)
        {
            // Hill's normalising transformation (Algorithm 395), to its first correction.
            var a = degrees - 0.5;
            var z = Math.Sqrt(a * LogKernel(t, degrees));
            return LogNormal(z * (1 + (((z * z) + 3) / (48 * a * a))));
        }

        // The tail is I_x(ν/2, 1/2)/2 at x = ν/(ν + t²), and the factor before its continued fraction is t times
        // the density.
        var logFactor = Math.Log(t) + LogStudentDensity(t, degrees);
        return t * t * (degrees + 2) > 3 * degrees
            ? logFactor + Math.Log(BetaFraction(degrees / 2, 0.5, degrees / (degrees + (t * t))) / degrees)
            : Math.Log(0.5 - (Math.Exp(logFactor) * BetaFraction(0.5, degrees / 2, t * t / (degrees + (t * t)))));
    }

    public static double LogStudentDensity(double t, double degrees)
    {
        // ln Γ((ν + 1)/2) − ln Γ(ν/2) − ln √(ν/2), by Stirling's series where the difference would cancel.
        var excess =
            degrees > StirlingDegrees
                ? ((1 / (24 * degrees * degrees)) - 0.25) / degrees
                : SpecialFunctions.GammaLn((degrees + 1) / 2)
                    - SpecialFunctions.GammaLn(degrees / 2)
                    - (0.5 * Math.Log(degrees / 2));
        return excess + LogNormalDensity(0) - ((degrees + 1) / 2 * LogKernel(Math.Abs(t), degrees));
    }

    /// <summary>The t with P(T &gt; t) = <paramref name="tail"/>.</summary>
    public static double StudentQuantile(double tail, double degrees)
    {
        if (tail > 0.5)
        {
            return -StudentQuantile(1 - tail, degrees);
        }

        var t = NormalQuantile(tail);
        if (t == 0 || !double.IsFinite(t))
        {
            return t;
        }

        // The log tail is concave in ln t, so Newton's method converges from any start.
        for (var iteration = 0; iteration < MostNewtonSteps; iteration++)
        {
            var logTail = LogStudent(t, degrees);
            var excess = logTail - Math.Log(tail);
            var step = excess * Math.Exp(logTail - Math.Log(t) - LogStudentDensity(t, degrees));
            t = Math.Min(t * Math.Exp(step), double.MaxValue);
            if (Math.Abs(step) < QuantileTolerance || Math.Abs(excess) < Rounding)
            {
                return t;
            }
        }

        throw new ArithmeticException(
            FormattableString.Invariant(
                $"Student's t with {degrees} degrees of freedom has no finite quantile for a tail of {tail}."
            )
        );
    }

    /// <summary>1 − (1 − p)ⁿ: the chance that any of n independent events, each of chance p, occurs.</summary>
    public static double AnyOf(double p, double n) => p >= 1 ? 1 : -Precise.ExpLessOne(n * SpecialFunctions.Log1p(-p));

    /// <summary>
    /// 1 − (1 − α)^(1/n): the chance that each of n independent events may have, for any to occur with chance α.
    /// </summary>
    public static double EachOf(double alpha, double n) => AnyOf(alpha, 1 / n);

    /// <summary>ln(1 + t²/ν), where t² may overflow.</summary>
    private static double LogKernel(double t, double degrees) =>
        t > HugeT ? (2 * Math.Log(t)) - Math.Log(degrees) : SpecialFunctions.Log1p(t * t / degrees);

    /// <summary>
    /// The continued fraction of the incomplete beta function (Lentz's method). Math.NET gives only a product that
    /// underflows.
    /// </summary>
    private static double BetaFraction(double a, double b, double x)
    {
        var c = 1.0;
        var d = 1 / (1 - ((a + b) * x / (a + 1)));
        var value = d;
        for (var term = 2; term < MostFractionTerms && Math.Abs((c * d) - 1) > Rounding; term++)
        {
            var m = term / 2;
            var numerator = (term % 2 == 0 ? m * (b - m) : -(a + m) * (a + b + m)) * x / ((a + term - 1) * (a + term));
            c = 1 + (numerator / c);
            d = 1 / (1 + (numerator * d));
            value *= c * d;
        }

        return value;
    }
}
