using RnS.Engine;
using RnS.Procedures;
using RnS.Procedures.Racing;
using RnS.Statistics;

namespace RnS.Planning;

/// <summary>What a race costs: the counts at which its own bounds would close, if every sample moment were the true one.</summary>
internal static class RaceCost
{
    /// <summary>How many places are tried for the line between the top and the rest.</summary>
    private const int Lines = 16;

    public static double Of(Race race, double delta, Landscape land)
    {
        var first = race.Next(new SelectionState(0))!.Orders[0].Target;
        if (race is PairedRace paired && !land.Profile.IsBounded)
        {
            var counts = Array.ConvertAll(land.Rivals, rival =>
                Least(first, land.Best.Mean - rival.Mean, land.PairedVariance(rival), lead =>
                    paired.LeadBound.Lower(lead, land.Profile) >= -delta
                )
            );
            return counts.Max() + counts.Zip(land.Rivals, (n, rival) => n * rival.Count).Sum();
        }

        // The top's lower bounds must rise to some line, and the rivals' upper bounds fall to within delta of it.
        var (upper, lower) = race.Bounds;
        var (highest, room) = (land.Top[^1].Mean, land.Top[^1].Mean - land.Rivals[0].Mean + delta);
        return Enumerable
            .Range(1, Lines)
            .Select(step => room * Math.Pow(step / (Lines + 1.0), 2))
            .Min(drop =>
                land.Top.Sum(tier =>
                    tier.Count
                    * Least(first, tier.Mean, tier.Variance, summary =>
                        lower.Lower(summary, land.Profile) >= highest - drop
                    )
                )
                + land.Rivals.Sum(tier =>
                    tier.Count
                    * Least(first, tier.Mean, tier.Variance, summary =>
                        upper.Upper(summary, land.Profile) <= highest - drop + delta
                    )
                )
            );
    }

    /// <summary>The least count, to half a percent, at which a sample with these moments is enough.</summary>
    private static double Least(long first, double mean, double variance, Func<Summary, bool> isEnough)
    {
        var (low, high) = (first - 1, Order.Unbounded);
        while (high - low > Math.Max(1, low / 200))
        {
            var n = Math.Max(low + 1, (long)Math.Sqrt((double)low * high));
            (low, high) = isEnough(new(n, mean, variance * (n - 1), 0, Traits.None)) ? (low, n) : (n, high);
        }

        return high;
    }
}
