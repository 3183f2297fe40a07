namespace RnS.Statistics.Comparisons;

/// <summary>
/// Independent systems with any counts and variances: w_ij = √(t_i²S_i²/n_i + t_j²S_j²/n_j), with t at (1 −
/// α)^(1/(k−1)), as in the screen of Nelson, Swann, Goldsman and Song. It takes time k log² k.
/// <paramref name="skews"/> is the skewness to allow for in each system.
/// </summary>
internal sealed class IndependentComparisons(Summary[] systems, double alpha, double[]? skews = null)
    : MultipleComparisons(
        Array.ConvertAll(systems, system => system.Mean),
        Tails.EachOf(alpha, Math.Max(1, systems.Length - 1))
    )
{
    protected override double[] Floors() => Strongest(-1, _ => true);

    protected override double[] Ceilings(bool[] possible) => Strongest(1, j => possible[j]);

    protected override double Allowance(int i, int j, long n) => Math.Sqrt(Width(i, n) + Width(j, n));

    protected override long[] Shortfalls(long[] targets) =>
        [.. targets.Zip(systems, (target, system) => Math.Max(0, target - system.N))];

    private double Width(int i, long n = 0) =>
        systems[i].N < 2
            ? double.PositiveInfinity
            : systems[i].Variance * Factor(Math.Max(n, systems[i].N), skews?[i] ?? 0);

    /// <summary>For each i, the largest X̄_j + sign · w_ij over the rivals j ≠ i.</summary>
    private double[] Strongest(int sign, Func<int, bool> isRival)
    {
        var order = Enumerable.Range(0, systems.Length).ToArray();
        var widths = Array.ConvertAll(order, i => Width(i));
        Array.Sort(widths, order);
        var known = widths.Count(double.IsFinite);
        var means = Array.ConvertAll(order, j => isRival(j) ? Means[j] : double.NegativeInfinity);
        var search = new RivalSearch(means, widths, sign);
        Split(0, known);

        // A system with one replication has an infinite allowance against every other.
        var rivals = order.Count(isRival);
        var unknownRivals = order.Skip(known).Count(isRival);
        var result = new double[order.Length];
        for (var place = 0; place < order.Length; place++)
        {
            var otherRivals = rivals - (isRival(order[place]) ? 1 : 0);
            var unbounded = place < known ? unknownRivals > 0 : otherRivals > 0;
            result[order[place]] = sign > 0 && unbounded ? double.PositiveInfinity : search.Heights[place];
        }

        return result;

        // Each half is searched for the other's rivals, so that no system meets itself.
        void Split(int from, int to)
        {
            var middle = (from + to) / 2;
            if (middle > from)
            {
                search.Search(from, middle - 1, middle, to - 1);
                search.Search(middle, to - 1, from, middle - 1);
                Split(from, middle);
                Split(middle, to);
            }
        }
    }
}
