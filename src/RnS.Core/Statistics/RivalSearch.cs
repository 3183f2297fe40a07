namespace RnS.Statistics;

/// <summary>
/// Finds each system's strongest rival j, the one with the largest X̄_j + sign · √(w_i + w_j), among systems sorted
/// by their squared half-widths w.
/// </summary>
internal sealed class RivalSearch(double[] means, double[] squaredWidths, int sign)
{
    /// <summary>For each system, that largest value over the rivals searched so far.</summary>
    public double[] Heights { get; } = Array.ConvertAll(means, _ => double.NegativeInfinity);

    /// <summary>
    /// Both ranges are inclusive. The root is concave, so as a system widens its strongest rival moves one way only.
    /// The middle system's rival therefore splits the search, which takes time k log k.
    /// </summary>
    public void Search(int from, int to, int firstRival, int lastRival)
    {
        if (from > to)
        {
            return;
        }

        var i = (from + to) / 2;
        var rival = firstRival;
        var height = double.NegativeInfinity;
        for (var j = firstRival; j <= lastRival; j++)
        {
            var reach = means[j] + (sign * Math.Sqrt(squaredWidths[i] + squaredWidths[j]));
            if (reach > height)
            {
                rival = j;
                height = reach;
            }
        }

        Heights[i] = Math.Max(Heights[i], height);
        if (height == double.NegativeInfinity)
        {
            return;
        }

        if (sign < 0)
        {
            Search(from, i - 1, firstRival, rival);
            Search(i + 1, to, rival, lastRival);
        }
        else
        {
            Search(from, i - 1, rival, lastRival);
            Search(i + 1, to, firstRival, rival);
        }
    }
}
