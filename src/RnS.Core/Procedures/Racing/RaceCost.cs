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

    public static double Of(Race race, Problem problem, CostScenario scenario)
    {
        var profile = OutputProfile.Of(scenario.Pilot, problem);
        var first = race.Next(new SelectionState(0))!.Orders[0].Target;
        if (race is PairedRace paired && !profile.IsBounded)
        {
            var counts = Array.ConvertAll(scenario.Rivals, rival =>
                LeastCount(first, scenario.Best.Mean - rival.Mean, scenario.PairedVariance(rival), lead =>
                    paired.LeadBound.Lower(lead, profile) >= -problem.Delta
                )
            );
            return counts.Max() + counts.Zip(scenario.Rivals, (n, rival) => n * rival.Count).Sum();
        }

        var (upper, lower) = race.Bounds;
        var lastOfTop = scenario.Top[^1].Mean;
        var room = lastOfTop - scenario.Rivals[0].Mean + problem.Delta;
        return Enumerable.Range(1, Lines).Min(step => CostAt(lastOfTop - (room * Math.Pow(step / (Lines + 1.0), 2))));

        // The top's lower bounds must rise to the line, and the rivals' upper bounds fall to within delta of it.
        double CostAt(double line) =>
            CostOf(scenario.Top, summary => lower.Lower(summary, profile) >= line)
            + CostOf(scenario.Rivals, summary => upper.Upper(summary, profile) <= line + problem.Delta);

        double CostOf(SystemGroup[] groups, Func<Summary, bool> isEnough) =>
            groups.Sum(group => group.Count * LeastCount(first, group.Mean, group.Variance, isEnough));
    }

    /// <summary>
    /// The least count at which a sample with these moments is enough, by bisection of its logarithm.
    /// </summary>
    private static double LeastCount(long first, double mean, double variance, Func<Summary, bool> isEnough)
    {
        var low = first - 1;
        var high = Order.Unbounded;
        while (high - low > Math.Max(1, low / CountResolution))
        {
            var n = Math.Max(low + 1, (long)Math.Sqrt((double)low * high));
            if (isEnough(new(n, mean, variance * (n - 1), 0, Traits.None)))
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
