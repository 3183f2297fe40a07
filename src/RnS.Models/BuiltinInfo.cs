using RnS.Modelling;
using RnS.Settings;

namespace RnS.Models;

/// <summary>A built-in model's entry in the catalogue.</summary>
internal sealed record BuiltinInfo(string Name, string Description, IReadOnlyList<Setting> Settings, Func<IReadOnlyDictionary<string, string>, ModelSource> Create)
{
    /// <summary>What is wrong with options that are each in range, taken together.</summary>
    public Func<IReadOnlyDictionary<string, string>, IEnumerable<Flaw>> Check { get; init; } = _ => [];
}
