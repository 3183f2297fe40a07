using RnS.Statistics;

namespace RnS.Procedures.Regimes;

/// <summary>
/// The large-deviations sizes of Dong and Zhu's §2.2 for the best system and one rival, as replications for each unit
/// of ln(1/α). A size is infinite if a tail is too heavy, or has no known moment generating function.
/// </summary>
internal static class ChernoffSizes
{
    private static readonly OrientedLaw Constant = new(0, 0, _ => 0);

    public static (double Best, double Rival) Equal(OrientedLaw best, OrientedLaw rival, double delta) =>
        AtShare(best, rival, delta, 0.5);

    public static (double Best, double Rival) Optimal(OrientedLaw best, OrientedLaw rival, double delta) =>
        AtShare(best, rival, delta, Concave.ArgMax(share => Rate(best, rival, delta, share, 1 - share), 0, 1));

    /// <summary>
    /// Each system is sized alone, so that its mean stays on its own side of the point halfway between the two.
    /// </summary>
    public static (double Best, double Rival) Independent(OrientedLaw best, OrientedLaw rival, double delta) =>
        (1 / Rate(best, Constant, delta / 2, 1, 1), 1 / Rate(Constant, rival, delta / 2, 1, 1));

    private static (double Best, double Rival) AtShare(OrientedLaw best, OrientedLaw rival, double delta, double share)
    {
        var rate = Rate(best, rival, delta, share, 1 - share);
        return (share / rate, (1 - share) / rate);
    }

    /// <summary>
    /// G(p, q) = min over x of p I_best(x) + q I_rival(x), in its dual form: the supremum of λδ − p
    /// ψ_best(−λ/p) − q ψ_rival(λ/q). Any λ gives a valid bound, so an inexact search can only add
    /// replications.
    /// </summary>
    private static double Rate(OrientedLaw best, OrientedLaw rival, double delta, double p, double q)
    {
        double Dual(double lambda) =>
            (lambda * delta) - (p * best.LogMgf(-lambda / p)) - (q * rival.LogMgf(lambda / q));

        // For normal outputs the supremum is at δ over this variance, so the search starts there.
        var variance = (best.Variance / p) + (rival.Variance / q);
        return variance > 0 ? Concave.Supremum(Dual, delta / variance) : double.PositiveInfinity;
    }
}
