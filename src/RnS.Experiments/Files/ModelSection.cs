using System.Text.RegularExpressions;
using RnS.Experiments.Documents;
using RnS.Models;
using RnS.Settings;

namespace RnS.Experiments.Files;

/// <summary>
/// The <c>model</c> section: either a <see cref="Spec"/> or the name of an <see cref="Installed"/> model, and its
/// resolved form.
/// </summary>
internal sealed partial record ModelSection(ModelSpec? Spec, string? Installed, Map Resolved)
{
    public const string InstalledPattern = "^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$";

    private const string InstalledFile = "model.yaml";

    private const string KindList = "builtin, python, command, assembly or installed";

    private static readonly string[] Kinds = ["builtin", "python", "command", "assembly", "installed"];

    /// <summary>
    /// Touches no file. Paths are relative to <paramref name="folder"/>, which is null for an experiment that may name
    /// none. Null, with errors added, if the section is wrong.
    /// </summary>
    public static ModelSection? Read(Section root, string? folder, string? movedTo)
    {
        var before = root.Errors.Count;
        var model = root.Child("model");
        var read = model?.Map.Keys.Intersect(Kinds).ToList() switch
        {
            ["builtin"] => Builtin(model!),
            ["installed"] => Named(model!.Allow("An installed model", "installed")),
            [var kind] when folder is null => Refuse(
                model!,
                kind,
                $"A submitted experiment cannot name its own {(kind == "python" ? "Python function" : kind)}. "
                    + "Use a built-in model, or {installed: NAME} for one that the operator installed."
            ),
            [var kind] => Of(new UserModelReader(model!, folder!, movedTo).Read(kind)),
            [] when model!.Map.Keys is [var first, ..] => Refuse(
                root,
                "model",
                $"'model' needs one of {KindList}, and has {InputErrors.Quote(first)}. "
                    + Spelling.Suggest(first, Kinds)
            ),
            _ => Refuse(
                root,
                "model",
                $"'model' needs exactly one of {KindList}, " + "as in {python: sim.py:simulate} or {command: [./sim]}."
            ),
        };
        return root.Errors.Count == before ? read : null;
    }

    /// <summary>The operator's description of an installed model; or null, with errors added.</summary>
    public ModelSpec? FindInstalled(Section root, ModelPolicy policy)
    {
        var folder = policy.InstalledModels;
        if (folder is null || !File.Exists(Path.Combine(folder, Installed!, InstalledFile)))
        {
            var advice = folder is null
                ? "Installed models belong to a silo started with --models."
                : Spelling.Suggest(Installed!, InstalledNames(folder));
            root.AddError("model", $"No model '{Installed}' is installed. {advice}");
            return null;
        }

        var home = Path.GetFullPath(Path.Combine(folder, Installed!));
        var source = $"{Installed}/{InstalledFile}";
        var errors = root.Errors.Include(source);
        try
        {
            var text = ExperimentText.Read(Path.Combine(home, InstalledFile), source);
            var document = Document.Parse(text, source, errors);
            var file = new Section(document.Map ?? Map.Of(), document.Line, errors).Allow(
                "An installed model's file",
                "model"
            );
            var model = Read(file, home, null);
            if (model?.Installed is not null)
            {
                file.AddError("model", "An installed model cannot name another.");
                return null;
            }

            return model?.Spec is UserModelSpec own ? own with { IsInstalled = true } : model?.Spec;
        }
        catch (InvalidInputException error)
        {
            root.Errors.Add(root["model"]!.Value.Line, error);
            return null;
        }
    }

    private static IEnumerable<string> InstalledNames(string folder)
    {
        var homes = Directory.Exists(folder) ? Directory.GetDirectories(folder) : [];
        return homes
            .Where(home => File.Exists(Path.Combine(home, InstalledFile)))
            .Select(home => Path.GetFileName(home))
            .Order(StringComparer.Ordinal);
    }

    private static ModelSection? Refuse(Section section, string key, string message)
    {
        section.AddError(key, message);
        return null;
    }

    private static ModelSection Of((ModelSpec Spec, Map Resolved) model) => new(model.Spec, null, model.Resolved);

    private static ModelSection Builtin(Section model) =>
        new(
            new BuiltinSpec(
                model.Text("builtin")!,
                OptionsSection.Settings(model.Map.Without("builtin"), model.Errors)
            ),
            null,
            model.Map
        );

    private static ModelSection Named(Section model)
    {
        var name = (string?)
            model.Read("installed", "a name of up to 64 letters, digits, '-' and '_'", node =>
                node.Text is { } text && InstalledName().Match(text).Value == text && text.Length > 0 ? text : null
            );
        return new(null, name, Map.Of(("installed", name)));
    }

    [GeneratedRegex(InstalledPattern)]
    private static partial Regex InstalledName();
}
