namespace RnS.Statistics;

/// <summary>The screen of Nelson, Swann, Goldsman and Song over all pairs, in time k log k.</summary>
internal static class SubsetScreen
{
    /// <summary>For each i, whether X̄_i ≥ X̄_j − √(w_i + w_j) for every j, where w = t²S²/n is a finite squared half-width.</summary>
    public static bool[] Keeps(double[] means, double[] squaredWidths)
    {
        var order = Enumerable.Range(0, means.Length).ToArray();
        var widths = (double[])squaredWidths.Clone();
        Array.Sort(widths, order);
        var largest = means.Max();
        var centred = Array.ConvertAll(order, i => means[i] - largest);
        var keeps = new bool[means.Length];
        Judge(0, means.Length - 1, 0, means.Length - 1);
        return keeps;

        // The root is concave, so the wider a system, the wider its strongest rival. The middle system's rival therefore splits the search.
        void Judge(int from, int to, int firstRival, int lastRival)
        {
            if (from > to)
            {
                return;
            }

            var i = from + ((to - from) / 2);
            var (rival, bar) = (firstRival, double.NegativeInfinity);
            for (var j = firstRival; j <= lastRival; j++)
            {
                if (centred[j] - Math.Sqrt(widths[i] + widths[j]) is var height && height > bar)
                {
                    (rival, bar) = (j, height);
                }
            }

            keeps[order[i]] = centred[i] >= bar;
            Judge(from, i - 1, firstRival, rival);
            Judge(i + 1, to, rival, lastRival);
        }
    }
}
