using RnS.Statistics;

namespace RnS.Procedures.Regimes;

/// <summary>
/// The large-deviations sizes of Dong and Zhu's §2.2 for the best system and one rival, as replications for each unit of ln(1/α).
/// A size is infinite if a tail is too heavy, or has no known moment generating function.
/// </summary>
internal static class ChernoffSizes
{
    private static readonly Noise None = new(0, 0, _ => 0);

    public static (double Best, double Rival) Equal(Noise best, Noise rival, double delta) =>
        AtShare(best, rival, delta, 0.5);

    public static (double Best, double Rival) Optimal(Noise best, Noise rival, double delta) =>
        AtShare(best, rival, delta, Concave.ArgMax(share => Rate(best, rival, delta, share, 1 - share), 0, 1));

    /// <summary>Each system alone guards the point halfway between the two.</summary>
    public static (double Best, double Rival) Independent(Noise best, Noise rival, double delta) =>
        (1 / Rate(best, None, delta / 2, 1, 1), 1 / Rate(None, rival, delta / 2, 1, 1));

    private static (double Best, double Rival) AtShare(Noise best, Noise rival, double delta, double share)
    {
        var rate = Rate(best, rival, delta, share, 1 - share);
        return (share / rate, (1 - share) / rate);
    }

    /// <summary>
    /// G(p, q) = min over x of p I_best(x) + q I_rival(x), in its dual form: the supremum of λδ − p ψ_best(−λ/p) − q ψ_rival(λ/q).
    /// Any λ gives a valid bound, so an inexact search can only add replications.
    /// </summary>
    private static double Rate(Noise best, Noise rival, double delta, double p, double q) =>
        (best.Variance / p) + (rival.Variance / q) is > 0 and var variance
            ? Concave.Supremum(
                lambda => (lambda * delta) - (p * best.LogMgf(-lambda / p)) - (q * rival.LogMgf(lambda / q)),
                delta / variance
            )
            : double.PositiveInfinity;
}
