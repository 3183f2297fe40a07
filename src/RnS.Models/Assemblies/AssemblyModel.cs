using System.Reflection;
using RnS.Modelling;
using RnS.Settings;

namespace RnS.Models.Assemblies;

/// <summary>A class in a user's assembly.</summary>
internal sealed class AssemblyModel(
    AssemblySpec spec,
    ConstructorInfo constructor,
    IReadOnlyDictionary<string, string> hashes
) : ClassModel(() => (IModel)constructor.Invoke(BindingFlags.DoNotWrapExceptions, null, null, null))
{
    public override bool IsDeterministic => spec.IsDeterministic;

    public static AssemblyModel? Open(AssemblySpec spec, List<ValidationError> errors)
    {
        AssemblyModel? Refuse(string key, string message)
        {
            errors.Add(new($"model.{key}", message));
            return null;
        }

        var path = Path.Combine(spec.Directory, spec.Path);
        if (!File.Exists(path))
        {
            return Refuse("assembly", $"There is no assembly '{spec.Path}' in {spec.Directory}. Has it been built?");
        }

        try
        {
            var (assembly, hashes) = ModelLoadContext.Open(Path.GetFullPath(path), spec.Directory);
            var models = assembly
                .GetExportedTypes()
                .Where(type =>
                    type is { IsAbstract: false, ContainsGenericParameters: false }
                    && type.IsAssignableTo(typeof(IModel))
                )
                .ToList();
            var names = models.ConvertAll(type => type.FullName!);
            var matches = models.FindAll(type =>
                spec.Type is null
                || spec.Type == type.FullName
                || (spec.Type == type.Name && !names.Contains(spec.Type))
            );
            if (models.Count == 0)
            {
                return Refuse("assembly", $"'{spec.Path}' has no public class that implements RnS.IModel.");
            }

            if (matches.Count == 0)
            {
                var suggestion = Spelling.Suggest(spec.Type!, names);
                return Refuse("type", $"'{spec.Path}' has no model '{spec.Type}'. {suggestion}");
            }

            if (matches.Count > 1)
            {
                var choices = string.Join(", ", names);
                return Refuse("type", $"'{spec.Path}' has several models; set 'type' to one of: {choices}.");
            }

            if (matches[0].GetConstructor([]) is not { } constructor)
            {
                return Refuse("type", $"'{matches[0].FullName}' needs a public constructor without parameters.");
            }

            return new(spec, constructor, hashes);
        }
        catch (Exception error)
            when (error
                    is IOException
                        or UnauthorizedAccessException
                        or BadImageFormatException
                        or TypeLoadException
                        or InvalidOperationException
            )
        {
            return Refuse("assembly", $"'{spec.Path}' cannot be loaded as a .NET assembly. {error.Message.Trim()}");
        }
    }

    public override ISimulator CreateSimulator(SimulatorSetup setup) =>
        ModelConsole.Divert(base.CreateSimulator(setup));

    /// <summary>The assemblies count as they were when they were loaded, which is the code that runs.</summary>
    public override IReadOnlyDictionary<string, string> Fingerprint() => ModelFiles.Fingerprint(spec, hashes);

    public override string? PathOf(string file) => hashes.ContainsKey(file) ? null : ModelFiles.PathOf(spec, file);
}
