using RnS.Procedures;
using RnS.Procedures.DistributionFree;
using RnS.Procedures.Normal;
using RnS.Procedures.Racing;
using RnS.Procedures.Screening;
using RnS.Statistics;
using RnS.Statistics.Constants;

namespace RnS.Planning;

/// <summary>
/// The replications that a procedure is expected to take, in closed or nearly closed form. Nothing is simulated, so the
/// time that this takes grows with neither the number of systems nor the precision.
/// </summary>
internal sealed class Forecast(ProcedureInfo info, Problem problem)
{
    private readonly double _least = info.LeastBudget(problem);

    private int K => problem.K;

    /// <summary>For a procedure that starts with the same count for every system.</summary>
    private int FirstStage => (int)Math.Min(int.MaxValue, _least / K);

    private bool IsModerate => Text("regime") == "moderate";

    /// <summary>Null for a procedure whose cost cannot be foreseen.</summary>
    public double? Replications(Landscape land) =>
        info.IsFixedBudget
            ? problem.Options.Budget
            : info.Name switch
            {
                "race" => RaceCost.Of((Race)info.Create(problem), problem.Delta, land),
                "bechhofer" or "single-stage" or "hoeffding" or "capped" => _least,
                "dudewicz-dalal" => EachBySpread(
                    land,
                    StudentConstants.DudewiczDalal(K, AutoFirstStage.Of(problem), problem.Alpha)
                ),
                "rinott" => EachBySpread(
                    land,
                    Text("constant") == "simple"
                        ? StudentConstants.RinottSimple(K, FirstStage, problem.Alpha)
                        : ChiSquareConstants.Rinott(K, FirstStage, problem.Alpha)
                ),
                "parallel-stopping" => EachBySpread(
                    land,
                    IsModerate
                        ? 2 * Math.Sqrt(problem.LogRivalsOverAlpha)
                        : NormalConstants.Bechhofer(K, 1, problem.Alpha)
                ),
                "joint-stopping" => K
                    * Size(
                        land.TwoLargestVariances,
                        IsModerate
                            ? Math.Sqrt(2 * problem.LogRivalsOverAlpha)
                            : Tails.NormalQuantile(Tails.EachOf(problem.Alpha, K - 1))
                    ),
                "bootstrap" => K
                    * Size(
                        land.Pairing
                            * (
                                (land.Tiers.Sum(tier => tier.Count * tier.Variance) / K)
                                + (land.TwoLargestVariances / 2)
                            )
                            / 2,
                        NormalConstants.Range(K, problem.Alpha)
                    ),
                "successive-elimination" => Elimination(land),
                "nsgs" => Nsgs(land),
                "gsp" => Gsp(land),
                "kn" => Match(land, K, problem.Alpha),
                "kt" => Knockout(land),
                _ => null,
            };

    private string? Text(string option) => problem.Text(info.Settings.First(setting => setting.Name == option));

    private int Integer(string option) =>
        problem.Integer(info.Settings.First(setting => setting.Name == option))!.Value;

    /// <summary>(hσ/δ)², but no less than the first stage, or than it takes to believe in a constant.</summary>
    private double Size(double variance, double h) =>
        Math.Max(
            FirstStage,
            variance > 0 ? Order.Size(Math.Pow(h * Math.Sqrt(variance) / problem.Delta, 2)) : Summary.ConstantAfter
        );

    private double EachBySpread(Landscape land, double h) =>
        land.Tiers.Sum(tier => tier.Count * Size(tier.Variance, h));

    /// <summary>The radius is far wider than the noise, so a rival goes at the first look with 2w below its gap.</summary>
    private double Elimination(Landscape land)
    {
        var schedule = SuccessiveElimination.Schedule(problem);
        var (total, n) = (0.0, schedule.First);
        foreach (var rival in land.Rivals.Reverse())
        {
            while (n < schedule.Last && 2 * schedule.Radius(n) >= land.Best.Mean - rival.Mean)
            {
                n = schedule.After(n);
            }

            total += (double)n * rival.Count;
        }

        return total + n;
    }

    private double Nsgs(Landscape land)
    {
        var t = Tails.StudentQuantile(Tails.EachOf(problem.Alpha / 2, K - 1), FirstStage - 1);
        return Screened(
            land,
            0,
            (_, _) => FirstStage,
            (rival, _) => t * Math.Sqrt((rival.Variance + land.Best.Variance) / FirstStage)
        );
    }

    private double Gsp(Landscape land)
    {
        var (batch, batches) = (Integer("batch"), Integer("batches"));
        var meanSd = land.Tiers.Sum(tier => tier.Count * Math.Sqrt(tier.Variance)) / K;
        var boundary = ChiSquareConstants.GspEta(K, FirstStage, problem.Alpha / 2) * Math.Sqrt(FirstStage - 1);
        double Count(Tier tier, int r) =>
            FirstStage + (tier.Variance > 0 ? r * Math.Ceiling(batch * Math.Sqrt(tier.Variance) / meanSd) : 0);
        double Noise(Tier rival, int r) =>
            (rival.Variance / Count(rival, r)) + (land.Best.Variance / Count(land.Best, r));
        return Screened(land, batches, Count, (rival, r) =>
            Noise(rival, r) > 0 ? boundary * Noise(rival, r) / Math.Sqrt(Noise(rival, batches)) : 0
        );
    }

    /// <summary>Screens 0 to <paramref name="last"/> against the luckiest system, then Rinott's stage at α/2. The best runs while any rival does.</summary>
    private double Screened(Landscape land, int last, Func<Tier, int, double> count, Func<Tier, int, double> allowance)
    {
        var h = ChiSquareConstants.Rinott(K, FirstStage, problem.Alpha / 2);
        double Step(Tier tier, int r) =>
            Math.Max(0, (r < last ? count(tier, r + 1) : Size(tier.Variance, h)) - count(tier, r));
        var (total, alive) = (_least, Array.ConvertAll(land.Rivals, _ => 1.0));
        for (var r = 0; r <= last; r++)
        {
            var (luck, survivors) = (land.Luck(count(land.Best, r)), 0.0);
            foreach (var (i, rival) in land.Rivals.Index())
            {
                var excess = land.Best.Mean - rival.Mean + luck - allowance(rival, r);
                alive[i] = Math.Min(
                    alive[i],
                    excess == 0
                        ? 1
                        : Tails.Normal(
                            excess
                                / Math.Sqrt(
                                    (rival.Variance / count(rival, r)) + (land.Best.Variance / count(land.Best, r) / 2)
                                )
                        )
                );
                survivors += rival.Count * alive[i];
                total += rival.Count * alive[i] * Step(rival, r);
            }

            total += Math.Min(1, survivors) * Step(land.Best, r);
        }

        return total;
    }

    /// <summary>A rival goes at the count t where its distance behind the luckiest system, times t, reaches h²S²/(2δ) − δt/2.</summary>
    private double Match(Landscape land, int players, double alpha)
    {
        var h2 = new MatchRule(0, FirstStage, alpha, problem.Delta).HSquared(players);
        var (total, open) = (0.0, land.Rivals.ToList());
        for (double t = FirstStage; ; t *= 1.15)
        {
            var lead = land.Best.Mean + land.Luck(t / land.Pairing);
            bool IsOut(Tier rival) =>
                t >= Order.Unbounded
                || t * (lead - rival.Mean + (problem.Delta / 2))
                    >= h2 * land.PairedVariance(rival) / (2 * problem.Delta);
            total += t * open.Where(IsOut).Sum(rival => rival.Count);
            if (open.RemoveAll(IsOut) > 0 && open.Count == 0)
            {
                return total + t;
            }
        }
    }

    /// <summary>Each level's entrants are taken to be the best systems, and each of its matches an even cross-section of them.</summary>
    private double Knockout(Landscape land)
    {
        var ranked = land.Tiers.SelectMany(tier => Enumerable.Repeat((tier.Mean, tier.Variance), tier.Count)).ToArray();
        var (total, alpha) = (0.0, problem.Alpha);
        for (var entrants = K; entrants > 1; )
        {
            var matches = (int)Math.Ceiling((double)entrants / Integer("group_size"));
            var players = (entrants + matches - 1) / matches;
            var match = Landscape.Of(
                [
                    .. Enumerable
                        .Range(0, players)
                        .Select(seat => ranked[(long)((2 * seat) + 1) * entrants / (2 * players)]),
                ],
                players,
                1,
                land.Pairing,
                land.Profile
            );
            total += Match(match, players, alpha /= 2) * entrants / players;
            entrants = matches;
        }

        return total;
    }
}
