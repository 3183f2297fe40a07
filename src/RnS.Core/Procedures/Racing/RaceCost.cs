using RnS.Statistics;

namespace RnS.Procedures.Racing;

/// <summary>
/// What a race costs: the counts at which its own bounds would close, if every sample moment were the true one.
/// </summary>
internal static class RaceCost
{
    /// <summary>How many places are tried for the line between the top and the rest.</summary>
    private const int Lines = 16;

    /// <summary>Counts are found to within one part in this many.</summary>
    private const int CountResolution = 200;

    /// <summary>A sample of this size with just the group's mean and variance.</summary>
    public static Summary SampleOf(SystemGroup group, long n) =>
        Summary.OfMoments(n, group.Mean, group.Variance * (n - 1), 0, Traits.Other);

    /// <summary>
    /// The top's lower bounds must rise to some line, and the rivals' upper bounds fall to within delta of it.
    /// </summary>
    public static double OfSeparateBounds(
        Race race,
        double delta,
        CostScenario scenario,
        Func<SystemGroup, long, double> lower,
        Func<SystemGroup, long, double> upper
    )
    {
        var first = race.FirstStage;
        var lastOfTop = scenario.Top[^1].Mean;
        var room = lastOfTop - scenario.Rivals[0].Mean + delta;
        return Enumerable.Range(1, Lines).Min(step => CostAt(lastOfTop - (room * Math.Pow(step / (Lines + 1.0), 2))));

        double CostAt(double line)
        {
            var ofTop = scenario.Top.Sum(group =>
                group.Count * LeastCount(Math.Max(first, race.Floor), n => lower(group, n) >= line)
            );
            var ofRivals = scenario.Rivals.Sum(group =>
                group.Count * LeastCount(first, n => upper(group, n) <= line + delta)
            );
            return ofTop + ofRivals;
        }
    }

    /// <summary>Each rival runs until its excess is bounded by delta, and the best for as long as any rival.</summary>
    public static double OfPairs(Race race, double delta, CostScenario scenario, Func<Summary, double> upper)
    {
        var first = race.FirstStage;
        var total = 0.0;
        double ofBest = race.Floor;
        foreach (var rival in scenario.Rivals)
        {
            var excess = new SystemGroup(rival.Mean - scenario.Best.Mean, scenario.PairedVariance(rival), rival.Count);
            var count = LeastCount(first, n => upper(SampleOf(excess, n)) <= delta);
            total += count * rival.Count;
            ofBest = Math.Max(ofBest, count);
        }

        return total + ofBest;
    }

    /// <summary>The least count that is enough, by bisection of its logarithm.</summary>
    private static double LeastCount(long first, Func<long, bool> isEnough)
    {
        var low = first - 1;
        var high = Order.Unbounded;
        while (high - low > Math.Max(1, low / CountResolution))
        {
            var n = Math.Max(low + 1, (long)Math.Sqrt((double)low * high));
            if (isEnough(n))
            {
                high = n;
            }
            else
            {
                low = n;
            }
        }

        return high;
    }
}
