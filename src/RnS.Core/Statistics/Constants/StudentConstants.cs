using MathNet.Numerics.Integration;

namespace RnS.Statistics.Constants;

/// <summary>
/// Constants that depend on the extremes of independent Student variables with ν = n₀ − 1 degrees of freedom.
/// </summary>
internal static class StudentConstants
{
    /// <summary>The tail that an integral leaves out, as a share of α.</summary>
    private const double NegligibleTail = 1e-10;

    /// <summary>Panels narrow as the tails get lighter, down to this width in asinh x.</summary>
    private const double NarrowestPanel = 0.125;

    private static readonly GaussLegendreRule Rule = new(0, 1, order: 10);

    /// <summary>Jacobovic and Zuk's (4.4): ∫G^(k−1)(t + h) g(t)dt = 1 − α.</summary>
    public static double DudewiczDalal(int systems, int firstStage, double alpha)
    {
        double nu = firstStage - 1;
        var reach = Tails.StudentQuantile(NegligibleTail * alpha, nu);

        // The integrand turns at t = 0 and at t = −h, which heavy tails may put 10¹⁰ apart, so it is integrated
        // outwards from each.
        var panel = Math.Max(NarrowestPanel, 1 / (nu + 1));
        double Error(double h)
        {
            double At(double t, double shifted) =>
                Tails.AnyOf(Tails.Student(shifted, nu), systems - 1) * Math.Exp(Tails.LogStudentDensity(t, nu));
            return Outwards(x => At(x, h + x) + At(-h - x, -x), reach + h, panel)
                + Outwards(x => At(-x, h - x) + At(x - h, x), h / 2, panel);
        }

        return CriticalValue.Solve(Error, alpha);
    }

    /// <summary>
    /// Their (4.5), which treats the k − 1 comparisons as independent: (∫G(t + h) g(t)dt)^(k−1) = 1 − α.
    /// </summary>
    public static double RinottSimple(int systems, int firstStage, double alpha) =>
        DudewiczDalal(2, firstStage, Tails.EachOf(alpha, systems - 1));

    /// <summary>
    /// The integral from 0 to <paramref name="end"/>, by Gauss–Legendre panels of at most the given width in asinh x.
    /// </summary>
    private static double Outwards(Func<double, double> integrand, double end, double panel)
    {
        var length = Math.Asinh(end);
        var panels = Math.Ceiling(length / panel);
        var sum = 0.0;
        for (var p = 0; p < panels; p++)
        {
            for (var i = 0; i < Rule.Order; i++)
            {
                var u = (p + Rule.GetAbscissa(i)) * length / panels;
                sum += Rule.GetWeight(i) * length / panels * Math.Cosh(u) * integrand(Math.Sinh(u));
            }
        }

        return sum;
    }
}
