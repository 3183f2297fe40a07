using RnS.Statistics;

namespace RnS.Procedures.Screening;

/// <summary>
/// The expected cost of screening several times, and then finishing the survivors with Rinott's stage.
/// </summary>
internal static class ScreeningCost
{
    /// <summary>
    /// Each rival is screened against the largest sample mean. The best system runs while any rival does.
    /// </summary>
    /// <param name="scenario">The systems.</param>
    /// <param name="finalStage">The size to which a survivor of the last screen is brought.</param>
    /// <param name="lastScreen">The screens are numbered from 0 to this.</param>
    /// <param name="count">A system's replications at a screen.</param>
    /// <param name="allowance">How far a rival may trail at a screen and still survive.</param>
    public static double Of(
        CostScenario scenario,
        SizeForecast finalStage,
        int lastScreen,
        Func<SystemGroup, int, double> count,
        Func<SystemGroup, int, double> allowance
    )
    {
        var best = scenario.Best;
        var total = (double)scenario.Groups.Sum(group => group.Count) * finalStage.FirstStage;
        var survivalChances = Array.ConvertAll(scenario.Rivals, _ => 1.0);
        for (var screen = 0; screen <= lastScreen; screen++)
        {
            var overshoot = scenario.LeaderOvershoot(count(best, screen));
            var survivors = 0.0;
            foreach (var (i, rival) in scenario.Rivals.Index())
            {
                // The largest of several sample means varies less than any one, and is given half the best's variance.
                var variance = (rival.Variance / count(rival, screen)) + (best.Variance / count(best, screen) / 2);
                var excess = best.Mean - rival.Mean + overshoot - allowance(rival, screen);
                var passes = excess == 0 ? 1 : Tails.Normal(excess / Math.Sqrt(variance));
                survivalChances[i] = Math.Min(survivalChances[i], passes);
                survivors += rival.Count * survivalChances[i];
                total += rival.Count * survivalChances[i] * AddedAfter(rival, screen);
            }

            total += Math.Min(1, survivors) * AddedAfter(best, screen);
        }

        return total;

        double AddedAfter(SystemGroup group, int screen)
        {
            var next = screen < lastScreen ? count(group, screen + 1) : finalStage.OfSystem(group.Variance);
            return Math.Max(0, next - count(group, screen));
        }
    }
}
