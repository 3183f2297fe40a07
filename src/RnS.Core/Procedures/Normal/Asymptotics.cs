using MathNet.Numerics;
using MathNet.Numerics.RootFinding;
using RnS.Statistics;

namespace RnS.Procedures.Normal;

/// <summary>
/// Jacobovic and Zuk's first-order forms of h for many systems. A system takes about (hσ/δ)² replications. They
/// explain how cost grows, and never size a run. The k of the paper's Section 4 counts rivals, one fewer than the
/// systems.
/// </summary>
internal static class Asymptotics
{
    /// <summary>Theorem 3.1, with C = ln s/ln(k − s) for the smaller side s of the split.</summary>
    public static double Bechhofer(int systems, int top)
    {
        var side = Math.Min(top, systems - top);
        return BechhoferAtExponent(systems, side == 1 ? 0 : Math.Log(side) / Math.Log(systems - side));
    }

    /// <summary>Theorem 3.1 where the top grows as k^C: h = (1 + √C)√(2 ln k).</summary>
    public static double BechhoferAtExponent(int systems, double exponent) =>
        (1 + Math.Sqrt(exponent)) * Math.Sqrt(2 * Math.Log(systems));

    /// <summary>Theorem 4.1: h = γ_ν k^(1/ν) q_p, where q_p is the Fréchet quantile.</summary>
    public static double DudewiczDalal(int systems, int firstStage, double confidence)
    {
        // ν ln γ_ν, from (4.6), through the Student density at zero.
        double nu = firstStage - 1;
        var logGamma = Tails.LogStudentDensity(0, nu) + ((nu - 1) / 2 * Math.Log(nu));
        return Math.Exp((logGamma + Math.Log((systems - 1) / -Math.Log(confidence))) / nu);
    }

    /// <summary>Theorem 4.2, for the simple form of Rinott's constant.</summary>
    public static double Rinott(int systems, int firstStage, double confidence) =>
        Math.Sqrt(RelativeEfficiency(firstStage)) * DudewiczDalal(systems, firstStage, confidence);

    /// <summary>Rinott's replications over Dudewicz and Dalal's in the limit: 2^(2/ν).</summary>
    public static double RelativeEfficiency(int firstStage) => Math.Pow(2, 2.0 / (firstStage - 1));

    /// <summary>
    /// Theorem 4.3: both constants when the first stage is endless. Their relative efficiency is then 2.
    /// </summary>
    public static (double DudewiczDalal, double Rinott) WithKnownVariances(int systems) =>
        (Math.Sqrt(2 * Math.Log(systems - 1)), 2 * Math.Sqrt(Math.Log(systems - 1)));

    /// <summary>Theorem 4.4: either constant at the best first stage, √(2e ln k).</summary>
    public static double AtBestFirstStage(int systems) => Math.Sqrt(2 * Math.E * Math.Log(systems - 1));

    /// <summary>
    /// The first stage that minimises the h of Theorem 4.1: ν + 1, for the root ν of (4.39), rounded.
    /// </summary>
    public static int BestFirstStage(int systems, double confidence)
    {
        var constant = 2 + (2 * Math.Log((systems - 1) / (Math.Sqrt(Math.PI) * -Math.Log(confidence))));
        double Slope(double nu) =>
            nu
            - constant
            + (2 * (Math.Log(nu) + SpecialFunctions.GammaLn(nu / 2) - SpecialFunctions.GammaLn((nu + 1) / 2)))
            + (nu * (SpecialFunctions.DiGamma((nu + 1) / 2) - SpecialFunctions.DiGamma(nu / 2)));

        // By (4.43), the root lies below that constant.
        var degrees = Slope(1) >= 0 ? 1 : (int)Math.Round(Brent.FindRoot(Slope, 1, constant));
        return degrees + 1;
    }
}
