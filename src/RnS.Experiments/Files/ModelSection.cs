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

    public const int MaxRetries = 100;

    private const string InstalledFile = "model.yaml";

    private static readonly string[] Kinds = ["builtin", "command", "assembly", "installed"];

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
                $"A submitted experiment cannot name its own {kind}. "
                    + "Use a built-in model, or {installed: NAME} for one that the operator installed."
            ),
            ["command"] => Command(
                model!.Allow("A command", "command", "mode", "pattern", "timeout", "retries", "directory"),
                ModelDirectory(model, folder!, movedTo)
            ),
            ["assembly"] => Assembly(
                model!.Allow("An assembly", "assembly", "type", "directory"),
                ModelDirectory(model, folder!, movedTo)
            ),
            [] when model!.Map.Keys is [var first, ..] => Refuse(
                root,
                "model",
                $"'model' needs one of builtin, command, assembly or installed, and has {InputErrors.Quote(first)}. "
                    + Spelling.Suggest(first, Kinds)
            ),
            _ => Refuse(
                root,
                "model",
                "'model' needs exactly one of builtin, command, assembly or installed, "
                    + "as in {builtin: flow-line} or {command: [python3, sim.py]}."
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

            return model?.Spec;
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

    private static string ModelDirectory(Section model, string folder, string? movedTo) =>
        Path.TrimEndingDirectorySeparator(
            movedTo is null ? Path.GetFullPath(model.FilePath("directory") ?? ".", folder) : Path.GetFullPath(movedTo)
        );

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

    private static ModelSection Command(Section model, string directory)
    {
        var arguments = (string[]?)
            model.Read(
                "command",
                "a list of the program and its arguments, as in [python3, sim.py, \"--n={servers}\"]",
                node =>
                    node.Items is [{ Text.Length: > 0 }, ..] items
                    && items.All(item => item.Text?.Contains('\0') == false)
                        ? Array.ConvertAll(items, item => item.Text)
                        : null
            )
            ?? [];
        var spec = new CommandSpec(arguments, directory)
        {
            Once = model.Word("mode", "lines", "once") == "once",
            Pattern = model.Text("pattern"),
            Timeout = model.Duration("timeout"),
            Retries = (int?)model.Integer("retries", 0, MaxRetries),
        };
        return new(
            spec,
            null,
            Map.Of(
                ("command", Array.ConvertAll(arguments, argument => new Node(argument, 0))),
                ("mode", spec.Once ? "once" : null),
                ("pattern", spec.Pattern),
                ("timeout", Durations.Format(spec.Timeout)),
                ("retries", Literal.Of((long?)spec.Retries)),
                ("directory", directory)
            )
        );
    }

    private static ModelSection Assembly(Section model, string directory)
    {
        var spec = new AssemblySpec(model.FilePath("assembly")!, model.Text("type"), directory);
        return new(spec, null, Map.Of(("assembly", spec.Path), ("type", spec.Type), ("directory", directory)));
    }

    [GeneratedRegex(InstalledPattern)]
    private static partial Regex InstalledName();
}
