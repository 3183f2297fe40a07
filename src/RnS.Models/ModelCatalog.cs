using RnS.Modelling;
using RnS.Settings;

namespace RnS.Models;

/// <summary>A built-in model's entry in the catalogue.</summary>
internal sealed record BuiltinInfo(string Name, string Description, IReadOnlyList<Setting> Settings, Func<IReadOnlyDictionary<string, string>, ModelSource> Create);

/// <summary>Turns the description of a model into a model.</summary>
internal static class ModelCatalog
{
    public static IReadOnlyList<BuiltinInfo> Builtins { get; } = [];

    /// <summary>The model; or null, with flaws keyed as <c>model.*</c> added. It starts no process.</summary>
    public static ModelSource? Open(ModelSpec spec, List<Flaw> flaws)
    {
        if (spec is not BuiltinSpec builtin || Builtins.FirstOrDefault(b => b.Name == builtin.Name) is not { } info)
        {
            flaws.Add(new("model", "There is no such model."));
            return null;
        }

        var before = flaws.Count;
        flaws.AddRange(Setting.Check(info.Settings, builtin.Options, "model", info.Name));
        return flaws.Count == before ? info.Create(builtin.Options) : null;
    }
}
