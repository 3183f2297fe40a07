using RnS.Modelling;
using RnS.Models.Assemblies;
using RnS.Models.Commands;
using RnS.Models.Distributions;
using RnS.Models.FlowLine;
using RnS.Models.Python;
using RnS.Models.Reliability;
using RnS.Settings;

namespace RnS.Models.Catalog;

/// <summary>Turns the description of a model into a model.</summary>
internal static class ModelCatalog
{
    public static IReadOnlyList<BuiltinInfo> Builtins { get; } =
    [DistributionModel.Info, FlowLineModel.Info, TimeToFailureModel.Info];

    /// <summary>The model; or null, with errors keyed as <c>model.*</c> added. It starts no process.</summary>
    public static ModelSource? Open(ModelSpec spec, List<ValidationError> errors)
    {
        var before = errors.Count;
        var model = spec switch
        {
            BuiltinSpec builtin => OpenBuiltin(builtin, errors),
            CommandSpec command => CommandModel.Open(command, errors),
            PythonSpec python => PythonModel.Open(python, errors),
            AssemblySpec assembly => AssemblyModel.Open(assembly, errors),
            _ => throw new ArgumentOutOfRangeException(nameof(spec)),
        };
        if (spec is UserModelSpec own)
        {
            errors.AddRange(ModelFiles.Check(own));
        }

        return errors.Count == before ? model : null;
    }

    private static ModelSource? OpenBuiltin(BuiltinSpec spec, List<ValidationError> errors)
    {
        if (Builtins.FirstOrDefault(builtin => builtin.Name == spec.Name) is not { } info)
        {
            var suggestion = Spelling.Suggest(spec.Name, Builtins.Select(builtin => builtin.Name));
            errors.Add(new("model.builtin", $"There is no built-in model '{spec.Name}'. {suggestion}"));
            return null;
        }

        var found = Setting.Check(info.Settings, spec.Options, "model", info.Name).ToList();
        if (found.Count == 0)
        {
            found.AddRange(info.Check(spec.Options));
        }

        errors.AddRange(found);
        return found.Count == 0 ? info.Create(spec.Options) : null;
    }
}
