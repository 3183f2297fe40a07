using RnS.Settings;
using static System.FormattableString;

namespace RnS.Procedures.Racing;

/// <summary>The default procedure, and the rule that chooses its form before any data are seen.</summary>
internal static class RacingFamily
{
    /// <summary>Without common random numbers, pairing is the cheaper form up to this many systems.</summary>
    private const int MostPairedIndependent = 10;

    /// <summary>Pairing keeps every value at the coordinator.</summary>
    private const int MostPaired = 100_000;

    /// <summary>The square of a wider range would come near overflow.</summary>
    private const double MostRange = 1e150;

    public static IReadOnlyList<ProcedureInfo> Members { get; } =
    [
        new(
            "race",
            "Drops systems as bounds that hold at every sample size rule them out; "
                + "can be stopped or tightened at any time.",
            GuaranteeKind.GoodSelection,
            RaceAssumptions.Default,
            Create
        )
        {
            Settings = RaceSettings.All,
            AllowsCrn = true,
            AllowsTop = true,
            AllowsAnyMeasure = true,
            AllowsNewDelta = true,
            LeastBudget = LeastBudget,
            Forecast = (problem, scenario) => Create(problem).Forecast(scenario),
            Refusals = Refusals,
        },
    ];

    private static Race Create(Problem problem) =>
        problem.Options.Measure.Kind switch
        {
            MeasureKind.Quantile => new QuantileRace(problem),
            MeasureKind.Variance => new VarianceRace(problem),
            _ when IsPaired(problem) => new PairedRace(problem),
            _ => new MeanRace(problem),
        };

    /// <summary>A quantile or a variance is estimated only at the end of a round, so the first must fit.</summary>
    private static double LeastBudget(Problem problem) =>
        (double)problem.K * (problem.Options.Measure.IsMean ? 2 : Create(problem).FirstStage);

    private static IEnumerable<ValidationError> Refusals(Problem problem)
    {
        var measure = problem.Options.Measure;
        if (problem.Text(RaceSettings.Form) == "paired" && !CanPair(problem))
        {
            yield return new(
                "procedure.form",
                Invariant($"The paired race selects one of at most {MostPaired:N0} systems by their means, ")
                    + "with no 'range' or probability measure. Use 'form: unpaired', which also holds under 'crn'."
            );
        }

        var most = measure.Kind == MeasureKind.Variance ? VarianceRace.MostOutput : MostRange;
        if (problem.Range is var (low, high) && Math.Max(-low, high) > most)
        {
            yield return new("range", Invariant($"'race' needs a 'range' within ±{most}. Narrow it, or leave it out."));
        }

        if (problem.AssumesNormal() && measure.Kind != MeasureKind.Mean)
        {
            yield return new(
                "procedure.assume",
                $"'assume: normal' is for means. Leave it out to compare a {measure}."
            );
        }

        if (problem.AssumesNormal() && problem.Options.ProcedureOptions.ContainsKey(RaceSettings.Rare.Name))
        {
            yield return new("procedure.rare", "'assume: normal' looks for no rare events. Remove it, or 'rare'.");
        }
    }

    private static bool CanPair(Problem problem) =>
        problem is { Top: 1, K: <= MostPaired, Options.Measure.Kind: MeasureKind.Mean } && !problem.IsExact();

    private static bool IsPaired(Problem problem)
    {
        var form = problem.Text(RaceSettings.Form);
        if (form != "auto")
        {
            return form == "paired";
        }

        return CanPair(problem) && (problem.Options.CommonRandomNumbers || problem.K <= MostPairedIndependent);
    }
}
