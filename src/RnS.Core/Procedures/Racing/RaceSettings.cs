using RnS.Settings;

namespace RnS.Procedures.Racing;

/// <summary>The options of <c>race</c>.</summary>
internal static class RaceSettings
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

    public static readonly Setting Form = new(
        "form",
        SettingKind.Word,
        "Whether to bound each system's mean or the differences between systems."
    )
    {
        Default = "auto",
        Words = ["auto", "paired", "unpaired"],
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

    public static readonly Setting Rare = new(
        "rare",
        SettingKind.Number,
        "The chance of the rarest event that the pick must have had a fair chance to show."
    )
    {
        Default = "0.03",
        Min = 1e-9,
        Max = 1,
    };

    public static readonly Setting Assume = new(
        "assume",
        SettingKind.Word,
        "'normal' vouches for normal outputs: the pick needs no floor, and bounds leave no room for rare events."
    )
    {
        Default = "nothing",
        Words = ["nothing", "normal"],
    };

    public static IReadOnlyList<Setting> All { get; } = [FirstStage, Form, MinRound, Rare, Assume];

    public static bool AssumesNormal(this Problem problem) => problem.Text(Assume) == "normal";

    /// <summary>Whether the bounds hold for every distribution of the outputs.</summary>
    public static bool IsExact(this Problem problem) =>
        problem.Options.Measure.Kind == MeasureKind.Quantile || (problem.Range is not null && !problem.AssumesNormal());

    /// <summary>
    /// The fewest replications of a pick: ln(1/α)/rare, in which an event of that chance stays hidden with a chance of
    /// at most α. Exact bounds need no floor.
    /// </summary>
    public static long Floor(this Problem problem)
    {
        if (problem.IsExact() || problem.AssumesNormal())
        {
            return 0;
        }

        return Order.Size(-Math.Log(problem.Alpha) / problem.Number(Rare)!.Value);
    }
}
