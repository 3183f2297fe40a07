namespace RnS.Statistics;

/// <summary>The screen of Nelson, Swann, Goldsman and Song over all pairs, in time k log k.</summary>
internal static class SubsetScreen
{
    /// <summary>
    /// For each i, whether X̄_i ≥ X̄_j − √(w_i + w_j) for every j, where w = t²S²/n is a finite squared
    /// half-width.
    /// </summary>
    public static bool[] Keeps(double[] means, double[] squaredWidths)
    {
        var order = Enumerable.Range(0, means.Length).ToArray();
        var widths = (double[])squaredWidths.Clone();
        Array.Sort(widths, order);
        var largest = means.Max();
        var centred = Array.ConvertAll(order, i => means[i] - largest);
        var rivals = new RivalSearch(centred, widths, sign: -1);
        rivals.Search(0, means.Length - 1, 0, means.Length - 1);
        var keeps = new bool[means.Length];
        for (var place = 0; place < order.Length; place++)
        {
            keeps[order[place]] = centred[place] >= rivals.Heights[place];
        }

        return keeps;
    }
}
