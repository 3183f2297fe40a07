using System.Numerics;
using MathNet.Numerics;

namespace RnS.Procedures.Racing.Bounds;

/// <summary>
/// A one-sided bound on a normal mean of unknown variance that holds at every sample size at once: Wang and Ramdas's
/// Gaussian-mixture t martingale, averaged over several prior precisions c. An average of martingales is one too, and
/// each c is sharpest near n = 8c, so together they serve both easy and hard comparisons.
/// </summary>
internal sealed class StudentRadius(double level, params (double C, double Weight)[] priors)
{
    /// <summary>Counts are rounded down to this many leading bits, which widens the bound by under 0.2%.</summary>
    private const int Bits = 9;

    /// <summary>The interval in which u = n(X̄ − μ)²/M₂ is sought, and how often its logarithm is halved.</summary>
    private const double LeastU = 1e-20;
    private const double MostU = 1e6;
    private const int Bisections = 40;

    /// <summary>Filled on demand. Threads may race, but they write equal values.</summary>
    private readonly double[] _table = new double[64 << (Bits - 1)];

    /// <summary>The chance that the bound is ever wrong.</summary>
    public double Level => level;

    /// <summary>The radius in sample standard deviations; infinite while n is too small to bound anything.</summary>
    public double At(long n)
    {
        var shift = Math.Max(0, BitOperations.Log2((ulong)n) + 1 - Bits);
        ref var radius = ref _table[(shift << (Bits - 1)) + (n >> shift)];
        if (radius == 0)
        {
            radius = Solve(n >> shift << shift);
        }

        return radius;
    }

    /// <summary>The least count with a finite radius.</summary>
    public int LeastCount() => Enumerable.Range(2, int.MaxValue - 2).First(n => double.IsFinite(At(n)));

    /// <summary>The exact radius at n.</summary>
    public double Solve(long n)
    {
        // The two-sided martingale is the mean of the one-sided ones, and the one on the far side is at most 1.
        var threshold = (1 + level) / (2 * level);
        var low = Math.Log(LeastU);
        var high = Math.Log(MostU);
        if (n < 2 || Martingale(n, Math.Exp(high)) < threshold)
        {
            return double.PositiveInfinity;
        }

        for (var step = 0; step < Bisections; step++)
        {
            var middle = (low + high) / 2;
            if (Martingale(n, Math.Exp(middle)) < threshold)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return Math.Sqrt(Math.Exp(high) * (n - 1) / n);
    }

    private double Martingale(double n, double u)
    {
        var sum = 0.0;
        foreach (var (c, weight) in priors)
        {
            var growth = Math.Exp(n / 2 * SpecialFunctions.Log1p(n * u / (n + c + (c * u))));
            sum += weight * Math.Sqrt(c / (n + c)) * growth;
        }

        return sum;
    }
}
