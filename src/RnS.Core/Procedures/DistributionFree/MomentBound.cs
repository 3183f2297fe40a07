using RnS.Settings;

namespace RnS.Procedures.DistributionFree;

/// <summary>The user's promise that E|X|^p ≤ K for every system.</summary>
internal sealed record MomentBound(double Order, double Bound)
{
    public static readonly Setting OrderSetting = new(
        "moment.order",
        SettingKind.Number,
        "The p of a known bound on the mean of |output|^p."
    )
    {
        Min = 1,
        AboveMin = true,
        Max = 100,
    };

    public static readonly Setting BoundSetting = new(
        "moment.bound",
        SettingKind.Number,
        "That bound, which must hold for every system."
    )
    {
        Min = 0,
        AboveMin = true,
    };

    /// <summary>K^(1/p), which no system's mean can exceed in size.</summary>
    public double Norm { get; } = Math.Pow(Bound, 1 / Order);

    /// <summary>Null unless both parts are given.</summary>
    public static MomentBound? Of(Problem problem) =>
        (problem.Number(OrderSetting), problem.Number(BoundSetting)) is ({ } order, { } bound)
            ? new(order, bound)
            : null;

    /// <summary>
    /// Withdraws the guarantee if a mean, less the <paramref name="noise"/> that its count allows, is too large for
    /// this bound.
    /// </summary>
    public Assessment Qualify(Assessment assessment, SelectionState state, Func<long, double> noise)
    {
        const string Biased =
            "Large outputs are cut down before they are averaged, so the estimates lean towards zero.";
        const string Refuted =
            "The outputs are too large for the 'moment' bound to be true, so nothing is guaranteed. "
            + "Raise 'moment.bound', or use 'race'.";

        // The first comparison spares most systems the cost of the second.
        bool Refutes(int i) => Math.Abs(state[i].Mean) > Norm && Math.Abs(state[i].Mean) > Norm + noise(state[i].N);
        if (Enumerable.Range(0, state.Count).Any(Refutes))
        {
            return assessment with { Kind = GuaranteeKind.None, CertifiedGap = null, Warnings = [Refuted] };
        }

        return assessment with
        {
            Warnings = [Biased],
        };
    }
}
