namespace RnS.Statistics;

/// <summary>Partial sorts in which the lower index wins a tie.</summary>
internal static class Ranking
{
    /// <summary>
    /// The indices of the <paramref name="count"/> largest keys among 0 to <paramref name="length"/> − 1, largest
    /// first.
    /// </summary>
    public static int[] Largest(int length, int count, Func<int, double> key)
    {
        var kept = new PriorityQueue<int, (double Key, int Reversed)>();
        var least = double.NegativeInfinity;
        for (var i = 0; i < length && count > 0; i++)
        {
            var value = key(i);
            if (kept.Count < count)
            {
                kept.Enqueue(i, (value, -i));
            }
            else if (value > least)
            {
                kept.DequeueEnqueue(i, (value, -i));
            }
            else
            {
                continue;
            }

            kept.TryPeek(out _, out var worst);
            least = worst.Key;
        }

        var best = new int[kept.Count];
        for (var place = best.Length - 1; place >= 0; place--)
        {
            best[place] = kept.Dequeue();
        }

        return best;
    }
}
