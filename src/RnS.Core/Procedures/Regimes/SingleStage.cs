using RnS.Settings;
using RnS.Statistics;
using static System.FormattableString;

namespace RnS.Procedures.Regimes;

/// <summary>
/// Dong and Zhu's §2.1 to 2.3: sizes fixed in advance from known distributions, with α/(k − 1) for each pair.
/// </summary>
internal sealed class SingleStage(Problem problem) : Procedure(problem)
{
    /// <summary>The large regime searches numerically for each rival's size.</summary>
    private const int MaxLargeSystems = 10_000;

    private static readonly Setting Regime = new(
        "regime",
        SettingKind.Word,
        "The limit that sets the sizes. Only 'large' holds at any size."
    )
    {
        Default = "clt",
        Words = ["clt", "large", "moderate"],
    };

    private static readonly Setting Allocation = new(
        "allocation",
        SettingKind.Word,
        "The least total for a pair, one size for all, or each system's size from its own distribution alone."
    )
    {
        Default = "optimal",
        Words = ["optimal", "equal", "independent"],
    };

    public static ProcedureInfo Info { get; } =
        new(
            "single-stage",
            "Fixes every size in advance, for a model whose distributions are known.",
            GuaranteeKind.Asymptotic,
            "independent systems with the variances that the model states, and sample means that are close to normal",
            problem => new SingleStage(problem)
        )
        {
            Settings = [Regime, Allocation],
            Refusals = Refusals,
            LeastBudget = TotalSize,
            Forecast = (problem, _) => TotalSize(problem),
        };

    /// <summary>Each system's replications.</summary>
    public static long[] Sizes(Problem problem)
    {
        var laws = Laws(problem);
        var sizes = IsLarge(problem) ? LargeDeviationSizes(problem, laws) : TwoMomentSizes(problem, laws);
        var least = problem.Text(Allocation) == "equal" ? Math.Max(1, sizes.Max()) : 1;
        return Array.ConvertAll(sizes, size => Order.Size(Math.Max(size, least)));
    }

    public override OutputAssumption Assumption =>
        IsLarge(Problem) ? OutputAssumption.DistributionFree : OutputAssumption.NormalEstimates;

    public override Round? Next(SelectionState state) =>
        state.Rounds == 0 ? new([.. Sizes(Problem).Select((size, i) => new Order(i, size))]) : null;

    public override Assessment Assess(SelectionState state) =>
        IsLarge(Problem)
            ? base.Assess(state) with
            {
                Kind = GuaranteeKind.GoodSelection,
                Assumes = "independent systems with the distributions that the model states",
            }
            : base.Assess(state);

    private static double TotalSize(Problem problem) => Sizes(problem).Sum(size => (double)size);

    private static bool IsLarge(Problem problem) => problem.Text(Regime) == "large";

    private static OrientedLaw[] Laws(Problem problem) =>
        [.. Enumerable.Range(0, problem.K).Select(i => OrientedLaw.Of(problem, problem.Law(i)!))];

    /// <summary>
    /// Each system is sized against the noisiest other one. The moderate regime has 2 ln(1/α) in place of z².
    /// </summary>
    private static double[] TwoMomentSizes(Problem problem, OrientedLaw[] laws)
    {
        var z =
            problem.Text(Regime) == "moderate"
                ? Math.Sqrt(2 * problem.LogRivalsOverAlpha)
                : Tails.NormalQuantile(problem.Alpha / (problem.K - 1));
        var spreads = Array.ConvertAll(laws, law => z * Math.Sqrt(law.Variance) / problem.Delta);
        var noisiest = Ranking.Largest(spreads.Length, 2, i => spreads[i]);
        Func<double, double, double> size = problem.Text(Allocation) switch
        {
            "optimal" => (own, other) => own * (own + other),
            "equal" => (own, other) => (own * own) + (other * other),
            _ => (own, _) => 2 * own * own,
        };
        double NoisiestOther(int i) => spreads[i == noisiest[0] ? noisiest[1] : noisiest[0]];
        return [.. spreads.Select((own, i) => size(own, NoisiestOther(i)))];
    }

    /// <summary>
    /// Tails have a direction, so the pairs are the best system with each rival. The best takes its largest size.
    /// </summary>
    private static double[] LargeDeviationSizes(Problem problem, OrientedLaw[] laws)
    {
        Func<OrientedLaw, OrientedLaw, double, (double Best, double Rival)> pair = problem.Text(Allocation) switch
        {
            "optimal" => ChernoffSizes.Optimal,
            "equal" => ChernoffSizes.Equal,
            _ => ChernoffSizes.Independent,
        };
        var best = Ranking.Largest(laws.Length, 1, i => laws[i].Mean)[0];
        var sizes = new double[laws.Length];
        foreach (var rival in Enumerable.Range(0, laws.Length).Where(i => i != best))
        {
            var unit = pair(laws[best], laws[rival], problem.Delta);
            sizes[best] = Math.Max(sizes[best], unit.Best * problem.LogRivalsOverAlpha);
            sizes[rival] = unit.Rival * problem.LogRivalsOverAlpha;
        }

        return sizes;
    }

    private static IEnumerable<ValidationError> Refusals(Problem problem)
    {
        if (Enumerable.Range(0, problem.K).Any(i => problem.Law(i) is null))
        {
            yield return new(
                "procedure",
                "'single-stage' needs each system's distribution, which this model does not state. "
                    + "Use 'parallel-stopping' or 'race'."
            );
        }
        else if (!Laws(problem).All(law => double.IsFinite(law.Variance)))
        {
            yield return new(
                "procedure",
                "'single-stage' needs finite variances, and a system has none. "
                    + "Use 'successive-elimination' with a 'moment' bound."
            );
        }
        else if (IsLarge(problem) && problem.K > MaxLargeSystems)
        {
            yield return new(
                "procedure.regime",
                Invariant($"'regime: large' takes at most {MaxLargeSystems:N0} systems, not {problem.K:N0}. ")
                    + "Use 'regime: moderate' or 'race'."
            );
        }
        else if (IsLarge(problem) && Sizes(problem).Contains(Order.Unbounded))
        {
            yield return new(
                "procedure.regime",
                "'regime: large' finds no finite size: "
                    + "it needs light tails with a known moment generating function. Use 'regime: clt' or 'race'."
            );
        }
    }
}
