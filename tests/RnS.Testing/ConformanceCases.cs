using RnS.Procedures;
using RnS.Procedures.Catalog;
using static System.FormattableString;

namespace RnS.Testing;

/// <summary>
/// The forms in which the conformance suite runs each procedure. Every member of the catalogue gets a plain case, and
/// one for each ability that it claims. List a procedure here only for the options that it needs or for its variants.
/// </summary>
internal static class ConformanceCases
{
    private static readonly ConformanceCase[] Listed =
    [
        new("race"),
        new("race", "paired") { Settings = _ => "form=paired" },
        new("race", "range") { HasRange = true },
        new("bechhofer") { Settings = scene => Invariant($"sd={Math.Abs(scene.Scale) * 0.35:R}") },
        new("dudewicz-dalal"),
        new("dudewicz-dalal", "auto") { Settings = _ => "first_stage=auto" },
        new("rinott"),
        new("rinott", "simple") { Settings = _ => "constant=simple" },
        new("kt"),
        new("kt", "pairs") { Settings = _ => "group_size=2" },
        new("fbkt"),
        new("fbkt", "seeded") { Settings = _ => "first_stage=5" },
        new("bootstrap"),
        new("bootstrap", "step") { Settings = _ => "step=50" },
        new("awd"),
        new("awd", "sequential") { Settings = _ => "rounds=sequential" },
        new("wd"),
        new("wd", "exponential")
        {
            Settings = _ => "rate=exponential",
            Mirrors = false,
            Shifts = false,
        },
        new("parallel-stopping"),
        new("parallel-stopping", "moderate") { Settings = _ => "regime=moderate" },
        new("parallel-stopping", "inverse-delta") { Settings = _ => "first_stage=inverse-delta", Scales = false },
        new("joint-stopping"),
        new("joint-stopping", "moderate") { Settings = _ => "regime=moderate" },
        new("single-stage"),
        new("single-stage", "large") { Settings = _ => "regime=large" },
        new("single-stage", "large independent") { Settings = _ => "regime=large allocation=independent" },
        new("single-stage", "moderate equal") { Settings = _ => "regime=moderate allocation=equal" },
        new("hoeffding") { HasRange = true },
        new("capped")
        {
            Settings = SecondMoment,
            Delta = 0.5,
            Mirrors = false,
            Shifts = false,
        },
        new("successive-elimination") { HasRange = true },
        new("successive-elimination", "capped")
        {
            Settings = SecondMoment,
            Delta = 0.9,
            Shifts = false,
        },
        new("successive-elimination", "truncated")
        {
            Settings = scene => SecondMoment(scene) + " estimator=truncated",
            Delta = 0.9,
            Shifts = false,
        },
        new("empirical-rate"),
        new("empirical-rate", "sequential") { Settings = _ => "form=sequential" },
    ];

    public static IReadOnlyList<ConformanceCase> All { get; } = [.. ProcedureCatalog.All.SelectMany(CasesOf)];

    public static IEnumerable<string> Names => All.Select(each => each.Name);

    public static ConformanceCase Named(string name) => All.Single(each => each.Name == name);

    private static IEnumerable<ConformanceCase> CasesOf(ProcedureInfo info)
    {
        var cases = Listed.Where(each => each.Procedure == info.Name).DefaultIfEmpty(new(info.Name)).ToList();
        if (info.AllowsCrn)
        {
            cases.Add(cases[0] with { Variant = "crn", IsCommon = true });
        }

        if (info.AllowsTop)
        {
            cases.Add(cases[0] with { Variant = "top 2", Top = 2 });
        }

        if (info.AllowsAnyMeasure)
        {
            // The median of an even count is the lower of the middle two, whichever way the outputs point.
            cases.Add(cases[0] with { Variant = "median", Measure = Measure.Quantile(0.5), Mirrors = false });
        }

        return cases;
    }

    private static string SecondMoment(Scene scene) => Invariant($"moment.order=2 moment.bound={scene.SecondMoment:R}");
}
