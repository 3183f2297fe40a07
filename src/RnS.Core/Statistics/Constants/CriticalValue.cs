using MathNet.Numerics.RootFinding;

namespace RnS.Statistics.Constants;

/// <summary>Finds where a chance of error falls to its allowance.</summary>
internal static class CriticalValue
{
    /// <summary>Keeps the logarithm finite where the chance of error underflows.</summary>
    private const double LeastRatio = 1e-200;

    /// <summary>The relative error of the quadratures that give a chance of error.</summary>
    private const double QuadratureError = 1e-8;

    /// <summary>The search for a bracket gives up at this value of asinh h.</summary>
    private const double SearchLimit = 100;
    private const double BracketGrowth = 1.5;

    /// <summary>
    /// The least h ≥ 0 at which the decreasing <paramref name="error"/> is at most <paramref name="alpha"/>.
    /// </summary>
    /// <exception cref="ArithmeticException">
    /// There is no such h. A wrong constant is never returned in its place.
    /// </exception>
    public static double Solve(Func<double, double> error, double alpha)
    {
        // In asinh h, both a normal tail and the Cauchy tail of one degree of freedom take few steps.
        double Excess(double u) => Math.Log(Math.Max(error(Math.Sinh(u)) / alpha, LeastRatio));

        // Two systems at a confidence of one half need h = 0, which quadrature meets only to within its own error.
        if (Excess(0) < QuadratureError)
        {
            return 0;
        }

        var low = 0.0;
        var high = 2.0;
        while (high < SearchLimit && Excess(high) > 0)
        {
            low = high;
            high *= BracketGrowth;
        }

        if (!Brent.TryFindRoot(Excess, low, high, accuracy: 1e-11, maxIterations: 200, out var root))
        {
            throw new ArithmeticException(
                FormattableString.Invariant($"No critical constant was found for an error rate of {alpha}.")
            );
        }

        return Math.Sinh(root);
    }
}
