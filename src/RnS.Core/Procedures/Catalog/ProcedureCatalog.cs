using RnS.Procedures.Bootstrapping;
using RnS.Procedures.DistributionFree;
using RnS.Procedures.FixedBudget;
using RnS.Procedures.Normal;
using RnS.Procedures.Racing;
using RnS.Procedures.Regimes;
using RnS.Procedures.Screening;

namespace RnS.Procedures.Catalog;

/// <summary>Every procedure, by family.</summary>
internal static class ProcedureCatalog
{
    public static IReadOnlyList<ProcedureInfo> All { get; } =
    [
        .. RacingFamily.Members,
        .. NormalFamily.Members,
        .. ScreeningFamily.Members,
        .. DistributionFreeFamily.Members,
        .. RegimesFamily.Members,
        .. BootstrappingFamily.Members,
        .. FixedBudgetFamily.Members,
    ];

    public static ProcedureInfo? Find(string name) => All.FirstOrDefault(info => info.Name == name);

    /// <summary>The procedure that the options name, or else the default for them.</summary>
    public static string NameFor(SelectionOptions options) =>
        options switch
        {
            { Procedure: { } named } => named,
            { Measure.IsMean: false } when HasOptionsOfBootstrap(options) => "bootstrap",
            { Delta: null, Budget: not null, Measure.IsMean: true } => "awd",
            _ => "race",
        };

    /// <summary>A program may give options that only <c>bootstrap</c> has without naming it, and gets that.</summary>
    private static bool HasOptionsOfBootstrap(SelectionOptions options) =>
        options.ProcedureOptions.ContainsKey("step") || options.ProcedureOptions.ContainsKey("resamples");
}
