using static RnS.Testing.Battery.Noise;

namespace RnS.Testing.Battery;

/// <summary>
/// Outputs that real simulations give, on which the default procedure must keep its guarantee. Z is standard normal,
/// and B(p) is 1 with chance p. Larger is better unless a name says "minimize", so a penalty is subtracted.
/// </summary>
internal static class BatteryCases
{
    private static readonly SelectionOptions Race = Known.Options("race");
    private static readonly SelectionOptions Minimize = Race with { Goal = Goal.Minimize };
    private static readonly SelectionOptions Unpaired = Known.Options("race", "form=unpaired");
    private static readonly SelectionOptions Strict = Race with { Confidence = 0.99 };

    /// <summary>A rival with a 1% penalty that nothing else betrays.</summary>
    public static BatteryCase BeyondReach { get; } =
        new("rival alone 5Z - 1000 B(0.01)", 2, 5, 5 * Normal, Penalty(5, 1000, 0.01)) { IsBeyondReach = true };

    public static BatteryCase WithinReach { get; } =
        BeyondReach with
        {
            Name = "the same with rare 0.005",
            Options = Known.Options("race", "rare=0.005"),
            IsBeyondReach = false,
            IsQuick = true,
        };

    public static BatteryCase WideRange { get; } =
        new("2Z in a range of 100", 5, 1, 2 * Normal) { Level = 50, Options = Race with { Range = (0, 100) } };

    public static IReadOnlyList<BatteryCase> All { get; } =
    [
        .. NormalOutputs(),
        .. Penalties(),
        .. Windfalls(),
        .. Skewed(),
        .. Discrete(),
        .. CommonRandomNumbers(),
        .. Ranges(),
        .. Quantiles(),
        .. Variances(),
        .. MomentBounds(),
    ];

    private static Noise Penalty(double sd, double size, double chance) => (sd * Normal) - (size * Event(chance));

    private static BatteryCase[] NormalOutputs() =>
        [
            new("normal", 2, 0.1, Normal) { IsQuick = true },
            new("normal", 5, 1, Normal) { IsQuick = true },
            new("normal", 10, 0.3, Normal),
            new("normal", 20, 0.5, Normal),
            new("normal", 100, 0.2, Normal),
            new("normal", 1000, 0.5, Normal),
            new("normal, the best twice as noisy", 10, 0.3, 2 * Normal, Normal) { IsQuick = true },
            new("normal, top 3", 12, 0.2, Normal) { Options = Race with { Top = 3 }, IsQuick = true },
            new("normal, 0.99", 5, 0.5, Normal) { Options = Strict },
            new("assume: normal", 2, 0.1, Normal) { Options = Known.Options("race", "assume=normal") },
            new("assume: normal", 5, 1, Normal) { Options = Known.Options("race", "assume=normal"), IsQuick = true },
            new("assume: normal", 100, 0.2, Normal) { Options = Known.Options("race", "assume=normal") },
        ];

    private static BatteryCase[] Penalties() =>
        [
            new("all 5Z + 1000 B(0.01), minimize", 20, 5, -Penalty(5, 1000, 0.01)) { Options = Minimize },
            new("all 5Z - 1000 B(0.01), the best B(0.005)", 200, 5, Penalty(5, 1000, 0.005), Penalty(5, 1000, 0.01)),
            new("all Z - 100 B(0.01)", 12, 1, Penalty(1, 100, 0.01)) { IsQuick = true },
            new("all Z - 100 B(0.01)", 6, 1, Penalty(1, 100, 0.01)) { IsQuick = true },
            new("all Z - 300 B(0.002)", 50, 0.6, Penalty(1, 300, 0.002)),
            new("all Z - 15 B(0.02)", 20, 0.3, Penalty(1, 15, 0.02)),
            new("all Z - 100 B(0.01), top 3", 12, 1, Penalty(1, 100, 0.01)) { Options = Race with { Top = 3 } },
            new("all Z - 100 B(0.01), 0.99", 12, 1, Penalty(1, 100, 0.01)) { Options = Strict },
            new(
                "all - 200 B(0.01), the rivals ten times quieter",
                6,
                1,
                Penalty(2, 200, 0.01),
                Penalty(0.2, 200, 0.01)
            ),
            new("rival alone 5Z + 200 B(0.05), minimize", 2, 5, 5 * Normal, -Penalty(5, 200, 0.05))
            {
                Options = Minimize,
                IsQuick = true,
            },
            new("rival alone 5Z - 200 B(0.05), unpaired", 2, 5, 5 * Normal, Penalty(5, 200, 0.05))
            {
                Options = Unpaired,
                IsQuick = true,
            },
            new("rival alone 5Z - 200 B(0.05), 0.99", 2, 5, 5 * Normal, Penalty(5, 200, 0.05)) { Options = Strict },
            new("rival alone Z - 500 B(0.03)", 2, 5, Normal, Penalty(1, 500, 0.03)),
            new("rival alone Z - 10 B(0.1)", 2, 0.4, Normal, Penalty(1, 10, 0.1)),
            new("rival alone Z - 5 B(0.04)", 2, 0.1, Normal, Penalty(1, 5, 0.04)),
            new("rivals Z - 60 B(0.04)", 4, 1, Normal, Penalty(1, 60, 0.04)),
            new("rivals Z - 60 B(0.04), top 2", 3, 1, Normal, Penalty(1, 60, 0.04)) { Options = Race with { Top = 2 } },
            new("rivals Z - 100 B(0.01)", 1000, 0.9, Normal, Penalty(1, 100, 0.01)),
            new("rival a constant - 10 B(0.05)", 2, 0.1, 0.1 * Normal, -10 * Event(0.05)) { IsQuick = true },
            new("a solver that fails 8% of the time, minimize", 3, 0.0307, None)
            {
                Options = Minimize,
                Output = FailingSolver,
                IsQuick = true,
            },
            new("rival 5Z - 1000 B(0.01), and a third system B(0.5)", 3, 5, None)
            {
                Output = (i, random) =>
                    (5 * Normal.Draw(random))
                    - i switch
                    {
                        0 => 1000 * Coin(random, 0.5),
                        1 => 1000 * Coin(random, 0.01),
                        _ => 4.99,
                    },
                IsQuick = true,
            },
            new("rival 0.1Z - 200 B(0.01), and ten systems 10Z - 200 B(0.02)", 12, 1, None)
            {
                Output = (i, random) =>
                    i switch
                    {
                        0 => Penalty(0.1, 200, 0.01).Draw(random) - 2,
                        11 => (0.1 * Normal.Draw(random)) - 0.99,
                        _ => Penalty(10, 200, 0.02).Draw(random) - 4,
                    },
            },
            BeyondReach,
            WithinReach,
        ];

    private static BatteryCase[] Windfalls() =>
        [
            new("all Z + 100 B(0.01)", 20, 1, -Penalty(1, 100, 0.01)),
            new("all a constant + 50 B(0.002), the best B(0.004)", 30, 0.1, 50 * Event(0.004), 50 * Event(0.002)),
            new("best alone a constant + 10 B(0.05)", 2, 0.1, 10 * Event(0.05), 0.1 * Normal) { IsQuick = true },
            new("best alone a wait, 5% of the time", 2, 0.1, 10 * Wait(0.05), 0.1 * Normal),
            new("best Z + 40 B(0.05), and a third system B(0.5)", 3, 1, None)
            {
                Output = (i, random) =>
                    Normal.Draw(random)
                    + i switch
                    {
                        0 => (40 * Coin(random, 0.5)) - 100,
                        1 => 0,
                        _ => (40 * Coin(random, 0.05)) - 0.99,
                    },
            },
            new("best alone Z + 20 B(0.12)", 5, 1, -Penalty(1, 20, 0.12), Normal),
            new("best alone Z + 40 B(0.05), first_stage 100", 5, 1, -Penalty(1, 40, 0.05), Normal)
            {
                Options = Known.Options("race", "first_stage=100"),
            },
            new("best alone Z + 40 B(0.05)", 5, 1, -Penalty(1, 40, 0.05), Normal) { IsBeyondReach = true },
        ];

    private static BatteryCase[] Skewed() =>
        [
            new("best lognormal 1.5, rivals 0.25", 20, 0.3, Lognormal(-0.862405, 1.5), Lognormal(-0.03125, 0.25))
            {
                IsQuick = true,
            },
            new("best lognormal 1.5, rival 1", 2, 0.3, Lognormal(-0.862405, 1.5), Lognormal(-0.5, 1))
            {
                IsQuick = true,
            },
            new("best lognormal 1.5, rivals 0.25", 200, 0.3, Lognormal(-0.862405, 1.5), Lognormal(-0.03125, 0.25)),
            new("best lognormal 1.5, rivals 0.25", 1000, 0.3, Lognormal(-0.862405, 1.5), Lognormal(-0.03125, 0.25))
            {
                IsBeyondReach = true,
            },
            new("the same with first_stage 30", 1000, 0.3, Lognormal(-0.862405, 1.5), Lognormal(-0.03125, 0.25))
            {
                Options = Known.Options("race", "first_stage=30"),
            },
            new("best lognormal 1.5, rival 0.25", 2, 0.3, Lognormal(-0.862405, 1.5), Lognormal(-0.03125, 0.25)),
            new("best lognormal 1, rivals 0.3Z", 30, 0.1, Lognormal(1), 0.3 * Normal),
            new("best exponential, rivals 0.3Z", 30, 0.2, Exponential, 0.3 * Normal) { IsQuick = true },
            new("best exponential, rivals 0.3Z", 1000, 0.2, Exponential, 0.3 * Normal),
            new("best Pareto 2.5, rivals 0.3Z", 12, 0.2, Pareto(2.5), 0.3 * Normal),
            new("rivals lognormal 1.5, minimize", 5, 0.3, 0.2 * Normal, Lognormal(-0.862405, 1.5))
            {
                Options = Minimize,
            },
            new("all lognormal 1", 100, 0.3, Lognormal(1)),
            new("all lognormal 1, minimize", 100, 0.3, Lognormal(1)) { Options = Minimize },
            new("all lognormal 1, top 3, 0.99", 12, 0.3, Lognormal(1)) { Options = Strict with { Top = 3 } },
            new("all exponential", 100, 0.3, Exponential),
            new("all a wait, 10% of the time, minimize", 12, 0.1, Wait(0.1)) { Options = Minimize },
        ];

    private static BatteryCase[] Discrete() =>
        [
            new("0 or 1, chances 0.0015 and 0.0035", 2, 0.002, None) { Output = Coins(2, 0.0015, 0.003501) },
            new("0 or 1, chances 0.01 and 0.03", 12, 0.02, None) { Output = Coins(12, 0.01, 0.03001), IsQuick = true },
            new("0 or 1, chances 0.4 and 0.5", 12, 0.1, None) { Output = Coins(12, 0.4, 0.5001) },
            new("0 or 1, the best 8 B(0.1)", 12, 0.2, None)
            {
                Output = (i, random) => i == 11 ? 8 * Coin(random, 0.1) : random.Next(2),
                IsQuick = true,
            },
            new("0 or 1, the best also 30 B(0.08)", 2, 2, None)
            {
                Output = (i, random) => random.Next(2) + (i == 1 ? 30 * Coin(random, 0.08) : 0),
                IsQuick = true,
            },
        ];

    private static BatteryCase[] CommonRandomNumbers() =>
        [
            new("crn, normal, correlation 0.9", 10, 0.1, 0.316 * Normal) { Common = 0.949 * Normal, IsQuick = true },
            new("crn, normal, correlation 0.99", 20, 0.1, 0.1 * Normal) { Common = Normal },
            new("crn, best lognormal 1.5, rival 1", 2, 0.3, None)
            {
                Options = Race with { CommonRandomNumbers = true },
                Output = (i, random) =>
                    Math.Exp(i == 1 ? -0.862405 + (1.5 * Normal.Draw(random)) : -0.5 + Normal.Draw(random)),
                IsQuick = true,
            },
            new("crn 10Z, rival alone 0.1Z - 20 B(0.05)", 2, 0.4, 0.1 * Normal, Penalty(0.1, 20, 0.05))
            {
                Common = 10 * Normal,
                IsQuick = true,
            },
            new("crn 10Z, rivals 0.1Z and the same - 20 B(0.05)", 3, 0.4, 0.1 * Normal)
            {
                Common = 10 * Normal,
                CommonToRivals = -20 * Event(0.05),
                IsQuick = true,
            },
            new("crn 10Z, rivals 0.1Z and the same - 50 B(0.04)", 10, 1, 0.1 * Normal)
            {
                Common = 10 * Normal,
                CommonToRivals = -50 * Event(0.04),
            },
            new("crn 10Z, all 0.1Z - 20 B(0.01)", 20, 0.1, Penalty(0.1, 20, 0.01)) { Common = 10 * Normal },
            new("crn Z, best alone a constant + 10 B(0.05)", 2, 0.1, 10 * Event(0.05), None) { Common = Normal },
            new("crn lognormal, all 0.3Z", 10, 0.1, 0.3 * Normal) { Common = Lognormal(1) },
            new("crn Z, all Z - 100 B(0.01), top 2", 6, 1, Penalty(1, 100, 0.01))
            {
                Common = Normal,
                Options = Race with { Top = 2 },
            },
        ];

    private static BatteryCase[] Ranges() =>
        [
            WideRange with
            {
                IsQuick = true,
            },
            new("range, rival alone - 50 B(0.002)", 2, 0.05, None, -50 * Event(0.002))
            {
                Options = Race with { Range = (-50, 1) },
            },
            new("range, best alone + 10 B(0.02)", 5, 0.1, 10 * Event(0.02), None)
            {
                Options = Race with { Range = (-1, 10) },
                IsQuick = true,
            },
            new("probability, chances 0.01 and 0.03", 12, 0.02, None)
            {
                Options = Race with { Measure = Measure.ProbabilityAbove(0.5) },
                Output = Coins(12, 0.01, 0.03001),
            },
            new("probability, chances 0.4 and 0.5", 12, 0.1, None)
            {
                Options = Race with { Measure = Measure.ProbabilityAbove(0.5) },
                Output = Coins(12, 0.4, 0.5001),
            },
        ];

    /// <summary>The 0.95 quantile of exp(1.5Z) is 11.79, and that of the best is 8.78.</summary>
    private static BatteryCase[] Quantiles() =>
        [
            new("0.95 quantile, rival lognormal 1.5, minimize", 2, 3, None)
            {
                Options = Minimize with { Measure = Measure.Quantile(0.95) },
                Output = (i, random) =>
                    i == 1 ? 8.62 + (0.1 * Normal.Draw(random)) : Math.Exp(1.5 * Normal.Draw(random)),
                IsQuick = true,
            },
            new("median, all Pareto 1.5", 10, 0.3, Pareto(1.5))
            {
                Options = Race with { Measure = Measure.Quantile(0.5) },
            },
            new("0.1 quantile, normal, top 2", 6, 0.5, Normal)
            {
                Options = Race with { Measure = Measure.Quantile(0.1), Top = 2 },
                IsQuick = true,
            },
            new("0.8 quantile, counts, 0.99", 4, 0.9, None)
            {
                Options = Strict with { Measure = Measure.Quantile(0.8) },
                Output = (i, random) => random.Next(3) + (i == 3 ? 1 : 0),
            },
        ];

    /// <summary>The variance of exp(Z) is 4.671, and that of B(p) is p(1 − p).</summary>
    private static BatteryCase[] Variances()
    {
        var smallest = Minimize with { Measure = Measure.Variance };
        var largest = Race with { Measure = Measure.Variance };
        BatteryCase Of(string name, int systems, double delta, Noise best, Noise rivals, SelectionOptions options) =>
            new($"variance, {name}", systems, delta, best, rivals) { Options = options };

        return
        [
            Of("rival lognormal 1, minimize", 2, 1, 1.9156 * Normal, Lognormal(0, 1), smallest) with
            {
                IsQuick = true,
            },
            Of("rivals exponential, minimize", 10, 0.3, 0.836 * Normal, Exponential, smallest),
            Of("rival Z - 10 B(0.04), minimize", 2, 1, 1.959 * Normal, Penalty(1, 10, 0.04), smallest),
            Of("best lognormal 1", 5, 1, Lognormal(0, 1), 1.9156 * Normal, largest),
            Of("normal, minimize", 10, 0.5, Normal, 1.225 * Normal, smallest),
            Of(
                "range, rival B(0.02), minimize",
                2,
                0.01,
                0.195 * Event(0.5),
                Event(0.02),
                smallest with
                {
                    Range = (-1, 1),
                }
            ),
        ];
    }

    /// <summary>
    /// Successive elimination, whose trials are too dear for its own tests to catch less than 15% errors.
    /// </summary>
    private static IEnumerable<BatteryCase> MomentBounds()
    {
        const string Elimination = "successive-elimination";
        foreach (var estimator in new[] { "capped", "truncated" })
        {
            yield return new($"{Elimination}, {estimator}, Pareto", 3, 0.33, Pareto(2.5), 0.2524 * Pareto(4))
            {
                Level = 0.3363,
                Options = Known.Options(Elimination, $"moment.order=2 moment.bound=2.667 estimator={estimator}"),
            };
        }

        var bounded = Known.Options(Elimination, "moment.order=2 moment.bound=25");
        yield return new($"{Elimination}, best 25 B(0.04)", 2, 0.9, 25 * Event(0.04), None)
        {
            Level = 0.099,
            Options = bounded,
        };
        yield return new($"{Elimination}, best -25 B(0.04), minimize", 2, 0.9, -25 * Event(0.04), None)
        {
            Level = -0.099,
            Options = bounded with { Goal = Goal.Minimize },
        };
    }

    private static double Coin(Random random, double chance) => random.NextDouble() < chance ? 1 : 0;

    private static Func<int, Random, double> Coins(int systems, double ofRivals, double ofBest) =>
        (i, random) => Coin(random, i == systems - 1 ? ofBest : ofRivals);

    /// <summary>The errors of three solvers. Their means are 1.93, 0.04589 and 0.0151.</summary>
    private static double FailingSolver(int system, Random random) =>
        system switch
        {
            0 => 1.93 * (1 + Exponential.Draw(random)),
            1 => random.NextDouble() < 0.08 ? 0.5 : 0.0064 + (0.0003 * Normal.Draw(random)),
            _ => 0.0151 + (0.003 * Normal.Draw(random)),
        };
}
