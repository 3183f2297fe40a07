using MathNet.Numerics;
using RnS.Statistics;

namespace RnS.Procedures.Racing;

/// <summary>
/// Bounds on the mean of any distribution on [0, 1] that hold at every sample size at once: the roots in m of
/// B(s + ½, n − s + ½)/B(½, ½) = mˢ(1 − m)ⁿ⁻ˢ/a, where s is the sum of n values and a the level.
/// </summary>
internal static class BetaBound
{
    public static double Lower(double n, double sum, double level) => 1 - Upper(n, n - sum, level);

    public static double Upper(double n, double sum, double level)
    {
        var hits = Math.Clamp(sum, 0, n);
        var misses = n - hits;
        if (misses < 1e-9)
        {
            return 1;
        }

        // In y = −ln(1 − m) the equation is convex and nearly linear far out, so Newton's method falls to the root from above.
        var constant = SpecialFunctions.BetaLn(hits + 0.5, misses + 0.5) - Math.Log(Math.PI / level);
        var y = -constant / misses;
        for (var step = 0; step < 100; step++)
        {
            var m = -Precise.ExpLessOne(-y);
            var fall = (constant - (hits * Math.Log(m)) + (misses * y)) / (misses - (hits * (1 - m) / m));
            if (!(fall > 1e-12 * y))
            {
                break;
            }

            y -= fall;
        }

        return -Precise.ExpLessOne(-y);
    }
}
