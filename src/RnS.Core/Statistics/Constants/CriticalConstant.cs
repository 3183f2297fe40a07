using RnS.Settings;
using static System.FormattableString;

namespace RnS.Statistics.Constants;

/// <summary>A critical constant by name, with its arguments checked, for users who ask for one.</summary>
internal sealed class CriticalConstant
{
    public const int MaxFirstStage = 1_000_000;

    private readonly Formula _formula;

    private CriticalConstant(string name, string description, Formula formula)
    {
        Name = name;
        Description = description;
        _formula = formula;
    }

    private delegate double Formula(int systems, int top, int firstStage, double alpha);

    public static IReadOnlyList<CriticalConstant> All { get; } =
    [
        new("bechhofer", "h for a known common variance", (k, top, _, alpha) =>
            NormalConstants.Bechhofer(k, top, alpha)
        )
        {
            TakesTop = true,
        },
        new("dudewicz-dalal", "h for two stages with weighted means", (k, _, n0, alpha) =>
            StudentConstants.DudewiczDalal(k, n0, alpha)
        )
        {
            TakesFirstStage = true,
        },
        new("rinott", "h for two stages with plain means", (k, _, n0, alpha) => ChiSquareConstants.Rinott(k, n0, alpha))
        {
            TakesFirstStage = true,
        },
        new("rinott-simple", "a simpler, larger form of Rinott's h", (k, _, n0, alpha) =>
            StudentConstants.RinottSimple(k, n0, alpha)
        )
        {
            TakesFirstStage = true,
        },
        new("gsp-eta", "η for screening that keeps the best with this confidence", (k, _, n0, alpha) =>
            ChiSquareConstants.GspEta(k, n0, alpha)
        )
        {
            TakesFirstStage = true,
        },
        new("normal-range", "a quantile of the range of standard normals", (k, _, _, alpha) =>
            NormalConstants.Range(k, alpha)
        )
        {
            LeastConfidence = 1e-6,
        },
    ];

    public string Name { get; }

    public string Description { get; }

    public bool TakesTop { get; private init; }

    public bool TakesFirstStage { get; private init; }

    private double LeastConfidence { get; init; } = 0.5;

    /// <exception cref="InvalidInputException">There is no such constant.</exception>
    public static CriticalConstant Named(string name)
    {
        if (All.FirstOrDefault(constant => constant.Name == name) is not { } found)
        {
            var suggestion = Spelling.Suggest(name, All.Select(constant => constant.Name));
            throw new InvalidInputException($"There is no constant '{name}'. {suggestion}");
        }

        return found;
    }

    /// <exception cref="InvalidInputException">
    /// An argument is missing, out of range or not one that this constant takes.
    /// </exception>
    public double Value(int systems, int top, int? firstStage, double confidence)
    {
        var problems = Problems(systems, top, firstStage, confidence).ToList();
        if (problems.Count > 0)
        {
            throw new InvalidInputException(problems);
        }

        return _formula(systems, top, firstStage ?? 0, 1 - confidence);
    }

    private IEnumerable<string> Problems(int systems, int top, int? firstStage, double confidence)
    {
        if (systems is < 2 or > Limits.MaxSystems)
        {
            yield return Invariant($"There must be 2 to {Limits.MaxSystems:N0} systems, not {systems:N0}.");
        }
        else if (top != 1 && !(TakesTop && top > 1 && top < systems))
        {
            yield return TakesTop
                ? Invariant($"The top must be from 1 to {systems - 1:N0}, not {top:N0}.")
                : $"'{Name}' is for selecting one system. For a top, use 'bechhofer'.";
        }

        if (TakesFirstStage && firstStage is not (>= 2 and <= MaxFirstStage))
        {
            yield return Invariant($"'{Name}' needs a first stage of 2 to {MaxFirstStage:N0} replications.");
        }

        if (!TakesFirstStage && firstStage is not null)
        {
            yield return $"'{Name}' has no first stage.";
        }

        if (!(confidence >= LeastConfidence && confidence < 1))
        {
            yield return Invariant(
                $"The confidence must be at least {LeastConfidence} and below 1, such as 0.95, not {confidence}."
            );
        }
    }
}
