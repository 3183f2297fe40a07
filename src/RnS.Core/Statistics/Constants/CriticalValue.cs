using MathNet.Numerics.RootFinding;

namespace RnS.Statistics.Constants;

/// <summary>Finds where a chance of error falls to its allowance.</summary>
internal static class CriticalValue
{
    /// <summary>The least h ≥ 0 at which the decreasing <paramref name="error"/> is at most <paramref name="alpha"/>.</summary>
    /// <exception cref="ArithmeticException">There is no such h. A wrong constant is never returned in its place.</exception>
    public static double Solve(Func<double, double> error, double alpha)
    {
        // In asinh h, both a normal tail and the Cauchy tail of one degree of freedom take few steps.
        double Excess(double u) => Math.Log(Math.Max(error(Math.Sinh(u)) / alpha, 1e-200));

        // Two systems at a confidence of one half need h = 0, which quadrature meets only to within its own error.
        if (Excess(0) < 1e-8)
        {
            return 0;
        }

        var (low, high) = (0.0, 2.0);
        while (high < 100 && Excess(high) > 0)
        {
            (low, high) = (high, 1.5 * high);
        }

        return Brent.TryFindRoot(Excess, low, high, 1e-11, 200, out var root)
            ? Math.Sinh(root)
            : throw new ArithmeticException(
                FormattableString.Invariant($"No critical constant was found for an error rate of {alpha}.")
            );
    }
}
