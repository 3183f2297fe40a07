using MathNet.Numerics;
using RnS.Engine;
using RnS.Procedures.FixedBudget;
using RnS.Statistics;
using static System.FormattableString;

namespace RnS.Testing.Reproductions;

/// <summary>
/// The paper draws its error rates as curves, so the figures for them here are reference values: exact for <c>equal</c>, and from
/// a separate implementation for <c>awd</c>.
/// </summary>
internal sealed class BudgetAllocation() : Reproduction("fixed-budget", "Shin, Broadie and Zeevi, Figures 2, 4 and 5")
{
    private static readonly string[] Forms = ["parallel", "sequential"];

    public override IEnumerable<Figure> Figures(bool quick) =>
        [.. Shares(quick), .. SmallField(quick), .. LargeField(quick), .. Efficiency()];

    /// <summary>A quarter is the limit. At a finite budget noise spreads the rivals' counts, which raises the leader's √(Σn²) a little.</summary>
    private static IEnumerable<Figure> Shares(bool quick) =>
        from procedure in (string[])["awd", "wd"]
        from form in quick ? Forms[..1] : Forms
        let study = Known.Study(
            Known.Options(procedure, $"first_stage=200 rounds={form}") with
            {
                Budget = 160_000,
            },
            Enumerable.Range(0, 10).Select(i => Known.Normal(i == 0 ? 1 : 0.9))
        )
        let shares = Enumerable
            .Range(0, quick ? 10 : 60)
            .AsParallel()
            .AsOrdered()
            .Select(trial => PlainLoop.Run(study, trial).State[0].N / 160_000.0)
        select Figure.OfMean($"Means 1 and nine of 0.9, {procedure}, {form}: the best's share", 0.25, shares, 0.01);

    private static IEnumerable<Figure> SmallField(bool quick)
    {
        var trials = quick ? 400 : 5000;
        return
        [
            .. EqualErrors(10, 10_000, 0.137, trials),
            .. Forms.Select(form =>
                Figure.OfRate(
                    $"k = 10, awd, {form}: false selection",
                    0.024,
                    Run("awd", $"rounds={form}", 10, 10_000, trials),
                    0.0005
                )
            ),
        ];
    }

    private static IEnumerable<Figure> LargeField(bool quick) =>
        [
            .. EqualErrors(500, 50_000, 0.493, quick ? 60 : 1000),
            .. Forms.Select(form =>
            {
                // None in 1,000 leaves room for a rate of ln(1/FalseAlarm)/1,000.
                var trials = Run(
                    "awd",
                    $"rounds={form}",
                    500,
                    50_000,
                    !quick ? 1000
                        : form == "parallel" ? 60
                        : 8
                );
                return new Figure(
                    $"k = 500, awd, {form}: false selection in {trials.Count} trials",
                    0,
                    trials.FailureRate,
                    0.007
                );
            }),
        ];

    private static IEnumerable<Figure> EqualErrors(int systems, long budget, double reference, int trials)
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
        yield return new($"k = {systems}, equal: exact false selection", reference, 1 - correct, 0.0005);
        yield return Figure.OfRate(
            $"k = {systems}, equal: false selection",
            reference,
            Run("equal", "", systems, budget, trials),
            0.0005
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

    /// <summary>The caption gives two ratios without their means. Of the round values, 0.9 against 0.6 and against 0.87 give them.</summary>
    private static IEnumerable<Figure> Efficiency() =>
        new (double Rival, double Published)[] { (0.6, 0.9728), (0.87, 0.9986), (0.897, 1) }.Select(row =>
        {
            var (p, q) = (0.9, row.Rival);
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
