using RnS.Modelling;
using RnS.Models.Assemblies;
using RnS.Models.Commands;
using RnS.Models.Distributions;
using RnS.Models.FlowLine;
using RnS.Models.Reliability;
using RnS.Settings;

namespace RnS.Models;

/// <summary>Turns the description of a model into a model.</summary>
internal static class ModelCatalog
{
    public static IReadOnlyList<BuiltinInfo> Builtins { get; } =
    [DistributionModel.Info, FlowLineModel.Info, TimeToFailureModel.Info];

    /// <summary>The model; or null, with flaws keyed as <c>model.*</c> added. It starts no process.</summary>
    public static ModelSource? Open(ModelSpec spec, List<ValidationError> flaws) =>
        spec switch
        {
            BuiltinSpec builtin => OpenBuiltin(builtin, flaws),
            CommandSpec command => CommandModel.Open(command, flaws),
            AssemblySpec assembly => AssemblyModel.Open(assembly, flaws),
            _ => throw new ArgumentOutOfRangeException(nameof(spec)),
        };

    private static ModelSource? OpenBuiltin(BuiltinSpec spec, List<ValidationError> flaws)
    {
        if (Builtins.FirstOrDefault(builtin => builtin.Name == spec.Name) is not { } info)
        {
            flaws.Add(
                new(
                    "model.builtin",
                    $"There is no built-in model '{spec.Name}'. {Spelling.Suggest(spec.Name, Builtins.Select(builtin => builtin.Name))}"
                )
            );
            return null;
        }

        var found = Setting.Check(info.Settings, spec.Options, "model", info.Name).ToList();
        found.AddRange(found.Count == 0 ? info.Check(spec.Options) : []);
        flaws.AddRange(found);
        return found.Count == 0 ? info.Create(spec.Options) : null;
    }
}
