using MathNet.Numerics;

namespace RnS.Engine;

/// <summary>Says whether two runs of the same replications gave the same outputs.</summary>
internal static class RerunComparisons
{
    /// <summary>A model that sums in parallel may differ by this share of its outputs' size.</summary>
    private const double Rounding = 1e-12;

    /// <summary>A difference below this share of a standard deviation is too small to blame on a fault.</summary>
    private const double LeastClearSds = 0.01;

    /// <summary>An agreement counts if independent draws would reach it with no more than this chance.</summary>
    private const double MostChance = 1e-4;

    /// <summary>Equal but for rounding. A mean near zero has the rounding of values of the given spread.</summary>
    public static bool AreEqual(double a, double b, double spread = 0) =>
        Math.Abs(a - b) <= Rounding * (Math.Abs(a) + spread);

    public static bool AreEqual(double[] a, double[] b) => a.Zip(b).All(pair => AreEqual(pair.First, pair.Second));

    public static bool DifferClearly(double a, double b, double sd) =>
        !AreEqual(a, b, sd) && Math.Abs(a - b) > LeastClearSds * sd;

    /// <summary>
    /// Whether two sequences are equal, and too varied for that to be luck. Independent draws fall in any order with
    /// the same chance, so n of them match with a chance of at most Π c! / n!, where each c counts equal values.
    /// </summary>
    public static bool AgreeBeyondChance(double[] a, double[] b)
    {
        var logMatchingOrders = a.CountBy(value => value).Sum(tie => SpecialFunctions.FactorialLn(tie.Value));
        return AreEqual(a, b) && logMatchingOrders - SpecialFunctions.FactorialLn(a.Length) <= Math.Log(MostChance);
    }
}
