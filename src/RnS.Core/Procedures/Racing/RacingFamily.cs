using RnS.Settings;

namespace RnS.Procedures.Racing;

/// <summary>The default procedure, and the rule that chooses its form before any data are seen.</summary>
internal static class RacingFamily
{
    public static readonly Setting FirstStage = new(
        "first_stage",
        SettingKind.Integer,
        "Replications of each system before the first comparison. By default, about the fewest that bound a mean."
    )
    {
        Min = 2,
        Max = 1e9,
    };
    public static readonly Setting MinRound = new(
        "min_round",
        SettingKind.Integer,
        "The fewest replications ordered in a round, to keep a big cluster busy."
    )
    {
        Default = "0",
        Min = 0,
        Max = 1e9,
    };

    /// <summary>Without common random numbers, pairing is the cheaper form up to this many systems.</summary>
    private const int MostPairedIndependent = 10;

    /// <summary>Pairing keeps every value at the coordinator.</summary>
    private const int MostPaired = 100_000;

    private static readonly Setting Form = new(
        "form",
        SettingKind.Word,
        "Whether to bound each system's mean or the differences between systems."
    )
    {
        Default = "auto",
        Words = ["auto", "paired", "unpaired"],
    };

    public static IReadOnlyList<ProcedureInfo> Members { get; } =
    [
        new(
            "race",
            "Drops systems as bounds that hold at every sample size rule them out; can be stopped or tightened at any time.",
            GuaranteeKind.GoodSelection,
            "that replications are independent and each system's output is roughly normal, as averages over a long run usually are",
            Create
        )
        {
            Settings = [FirstStage, Form, MinRound],
            AllowsCrn = true,
            AllowsTop = true,
            AllowsNewDelta = true,
            LeastBudget = problem => 2.0 * problem.K,
            Forecast = (problem, scenario) => RaceCost.Of(Create(problem), problem, scenario),
            Refusals = problem =>
                problem.Text(Form) == "paired" && !CanPair(problem)
                    ?
                    [
                        new(
                            "procedure.form",
                            "The paired race selects one of at most 100,000 systems, with no 'range' or probability measure. "
                                + "Use 'form: unpaired', which also holds under 'crn'."
                        ),
                    ]
                    : [],
        },
    ];

    private static Race Create(Problem problem) => IsPaired(problem) ? new PairedRace(problem) : new Race(problem);

    private static bool CanPair(Problem problem) => problem is { Top: 1, Range: null, K: <= MostPaired };

    private static bool IsPaired(Problem problem) =>
        problem.Text(Form) switch
        {
            "auto" => CanPair(problem) && (problem.Options.CommonRandomNumbers || problem.K <= MostPairedIndependent),
            var form => form == "paired",
        };
}
