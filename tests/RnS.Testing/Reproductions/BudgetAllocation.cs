using MathNet.Numerics;
using RnS.Engine;
using RnS.Procedures.FixedBudget;
using RnS.Statistics;
using static System.FormattableString;

namespace RnS.Testing.Reproductions;

/// <summary>
/// The paper draws its error rates as curves, so the figures for them here are reference values: exact for
/// <c>equal</c>, and from a separate implementation for <c>awd</c>.
/// </summary>
internal sealed class BudgetAllocation() : Reproduction("fixed-budget", "Shin, Broadie and Zeevi, Figures 2, 4 and 5")
{
    /// <summary>The reference rates have three decimals.</summary>
    private const double Rounding = 0.0005;

    private static readonly string[] Forms = ["parallel", "sequential"];

    public override IEnumerable<Figure> Figures(bool quick) =>
        [.. Shares(quick), .. TenSystems(quick), .. FiveHundredSystems(quick), .. Efficiency()];

    /// <summary>
    /// A quarter is the limit. At a finite budget noise spreads the rivals' counts, which raises the leader's
    /// √(Σn²) a little.
    /// </summary>
    private static IEnumerable<Figure> Shares(bool quick)
    {
        const int Budget = 160_000;
        foreach (var procedure in (string[])["awd", "wd"])
        {
            foreach (var form in quick ? Forms[..1] : Forms)
            {
                var options = Known.Options(procedure, $"first_stage=200 rounds={form}") with { Budget = Budget };
                var study = Known.Study(options, Enumerable.Range(0, 10).Select(i => Known.Normal(i == 0 ? 1 : 0.9)));
                var shares = Enumerable
                    .Range(0, quick ? 10 : 60)
                    .AsParallel()
                    .AsOrdered()
                    .Select(trial => (double)PlainLoop.Run(study, trial).State[0].N / Budget);
                var item = $"Means 1 and nine of 0.9, {procedure}, {form}: the best's share";
                yield return Figure.OfMean(item, 0.25, shares, tolerance: 0.01);
            }
        }
    }

    private static IEnumerable<Figure> TenSystems(bool quick)
    {
        var count = quick ? 400 : 5000;
        foreach (var figure in EqualErrors(10, 10_000, reference: 0.137, catches: 0.25, count))
        {
            yield return figure;
        }

        foreach (var form in Forms)
        {
            var trials = Run("awd", $"rounds={form}", 10, 10_000, count);
            yield return Figure.OfRate(
                $"k = 10, awd, {form}: false selection",
                0.024,
                trials,
                Rounding,
                catches: 0.075
            );
        }
    }

    private static IEnumerable<Figure> FiveHundredSystems(bool quick)
    {
        foreach (var figure in EqualErrors(500, 50_000, reference: 0.493, catches: 0.8, quick ? 60 : 1000))
        {
            yield return figure;
        }

        // The reference saw no failure in 1,000 trials, which leaves room for a rate of ln(1/FalseAlarm)/1,000. In the
        // quick form one failure disagrees: nine times in ten, 60 trials catch a rate of 0.04, and 8 catch 0.26.
        foreach (var form in Forms)
        {
            var quickCount = form == "parallel" ? 60 : 8;
            var trials = Run("awd", $"rounds={form}", 500, 50_000, quick ? quickCount : 1000);
            yield return new(
                $"k = 500, awd, {form}: false selection in {trials.Count} trials",
                0,
                trials.FailureRate,
                0.007
            );
        }
    }

    private static IEnumerable<Figure> EqualErrors(
        int systems,
        long budget,
        double reference,
        double catches,
        int trials
    )
    {
        var step = 0.05 * Math.Sqrt(budget / systems);
        var correct = Integrate.GaussLegendre(
            z =>
                Math.Exp(
                    Tails.LogNormalDensity(z)
                        + Enumerable.Range(1, systems - 1).Sum(j => Tails.LogNormal(-z - (j * step)))
                ),
            -9,
            9
        );
        yield return new($"k = {systems}, equal: exact false selection", reference, 1 - correct, Rounding);
        yield return Figure.OfRate(
            $"k = {systems}, equal: false selection",
            reference,
            Run("equal", "", systems, budget, trials),
            Rounding,
            catches
        );
    }

    private static Trials Run(string procedure, string settings, int systems, long budget, int trials) =>
        Trials.Run(
            Known.Study(
                Known.Options(procedure, settings) with
                {
                    Budget = budget,
                },
                Enumerable.Range(0, systems).Select(j => Known.Normal(1 - (0.05 * j)))
            ),
            trials,
            i => i == 0
        );

    /// <summary>
    /// The caption gives two ratios without their means. Of the round values, 0.9 against 0.6 and against 0.87 give
    /// them.
    /// </summary>
    private static IEnumerable<Figure> Efficiency() =>
        new (double Rival, double Published)[] { (0.6, 0.9728), (0.87, 0.9986), (0.897, 1) }.Select(row =>
        {
            var p = 0.9;
            var q = row.Rival;
            double Rate(double share) =>
                -Math.Log(
                    (Math.Pow(1 - p, share) * Math.Pow(1 - q, 1 - share))
                        + (Math.Pow(p, share) * Math.Pow(q, 1 - share))
                );
            var shares = WelchDivergence.Shares(
                0,
                [double.PositiveInfinity, (p - q) * (p - q)],
                [p * (1 - p), q * (1 - q)]
            );
            return new Figure(
                Invariant($"Bernoulli {p} and {q}: the rate of wd's shares over the best rate"),
                row.Published,
                Rate(1 / shares.Sum()) / Rate(Concave.ArgMax(Rate, 0, 1)),
                0.00005
            );
        });
}
