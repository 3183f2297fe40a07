using RnS.Procedures;

namespace RnS.Engine;

/// <summary>Shares what is left of a budget among a round's orders.</summary>
internal static class BudgetShares
{
    /// <summary>
    /// The round's own orders if they fit, and null if nothing is left. Otherwise the unmet orders get equal shares,
    /// and what a small order does not need of its share goes to the larger ones.
    /// </summary>
    public static IReadOnlyList<Order>? Cut(Selection selection, long left)
    {
        var unmet = selection.Round.Orders.Where(order => !selection.IsMet(order)).ToList();
        long Need(Order order) => order.Target - selection.State[order.System].N;
        if (unmet.Sum(order => (double)Need(order)) <= left)
        {
            return selection.Round.Orders;
        }

        if (left <= 0)
        {
            return null;
        }

        unmet.Sort((a, b) => (Need(a), a.System).CompareTo((Need(b), b.System)));
        for (var i = 0; i < unmet.Count; i++)
        {
            var share = Math.Min(Need(unmet[i]), left / (unmet.Count - i));
            unmet[i] = unmet[i] with { Target = selection.State[unmet[i].System].N + share };
            left -= share;
        }

        return unmet;
    }
}
