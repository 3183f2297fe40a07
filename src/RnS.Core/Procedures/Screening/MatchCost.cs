namespace RnS.Procedures.Screening;

/// <summary>The expected cost of Kim and Nelson's rule, in one match or in a tournament.</summary>
internal static class MatchCost
{
    /// <summary>The ratio between the counts at which the forecast checks the rule.</summary>
    private const double CountStep = 1.15;

    /// <summary>
    /// A rival is dropped at the count t where t times its distance behind the largest sample mean reaches h²S²/(2δ)
    /// − δt/2.
    /// </summary>
    public static double OfMatch(CostScenario scenario, int players, MatchRule rule)
    {
        var h2 = rule.HSquared(players);
        var total = 0.0;
        var remaining = scenario.Rivals.ToList();
        for (double t = rule.FirstStage; ; t *= CountStep)
        {
            var largestMean = scenario.Best.Mean + scenario.LeaderOvershoot(t / scenario.PairingFactor);
            bool IsDropped(SystemGroup rival) =>
                t >= Order.Unbounded
                || t * (largestMean - rival.Mean + (rule.Delta / 2))
                    >= h2 * scenario.PairedVariance(rival) / (2 * rule.Delta);

            total += t * remaining.Where(IsDropped).Sum(rival => rival.Count);
            remaining.RemoveAll(IsDropped);
            if (remaining.Count == 0)
            {
                return total + t;
            }
        }
    }

    /// <summary>
    /// Each level's entrants are taken to be the best systems, and each of its matches an even cross-section of them.
    /// </summary>
    public static double OfTournament(CostScenario scenario, int groupSize, Func<int, MatchRule> ruleAtLevel)
    {
        var ranked = scenario
            .Groups.SelectMany(group => Enumerable.Repeat((group.Mean, group.Variance), group.Count))
            .ToArray();
        var total = 0.0;
        var entrants = ranked.Length;
        for (var level = 1; entrants > 1; level++)
        {
            var matches = (int)Math.Ceiling((double)entrants / groupSize);
            var players = (entrants + matches - 1) / matches;
            var crossSection = Enumerable
                .Range(0, players)
                .Select(seat => ranked[(long)((2 * seat) + 1) * entrants / (2 * players)]);
            var match = CostScenario.Of([.. crossSection], players, top: 1, scenario.PairingFactor, scenario.Pilot);
            total += OfMatch(match, players, ruleAtLevel(level)) * entrants / players;
            entrants = matches;
        }

        return total;
    }
}
