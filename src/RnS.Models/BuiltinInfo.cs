using RnS.Modelling;
using RnS.Settings;

namespace RnS.Models;

/// <summary>A built-in model's entry in the catalogue.</summary>
internal sealed record BuiltinInfo(
    string Name,
    string Description,
    IReadOnlyList<Setting> Settings,
    Func<IReadOnlyDictionary<string, string>, ModelSource> Create
)
{
    /// <summary>The name of every parameter that it may read from a system.</summary>
    public required IReadOnlyList<string> Parameters { get; init; }

    /// <summary>What is wrong with options that are each in range, taken together.</summary>
    public Func<IReadOnlyDictionary<string, string>, IEnumerable<ValidationError>> Check { get; init; } = _ => [];
}
