using System.Text.RegularExpressions;
using RnS.Experiments.Documents;
using RnS.Models;
using RnS.Models.Commands;

namespace RnS.Experiments.Files;

/// <summary>
/// Reads a <c>model</c> section that names a user's own code. A key that is absent or has its default value is left
/// out of the resolved form, so that adding a key to RnS changes no stored run's fingerprint.
/// </summary>
/// <param name="model">The section.</param>
/// <param name="folder">The folder of the file that holds the section.</param>
/// <param name="movedTo">The model's folder, if it is no longer where the section says.</param>
internal sealed partial class UserModelReader(Section model, string folder, string? movedTo)
{
    public const int MaxRetries = 100;

    /// <summary>The last colon divides the two, as a Windows path has one of its own.</summary>
    public const string FunctionPattern = @"^(.+):([^:/\\\s]+)$";

    private static readonly string[] SharedKeys = ["deterministic", "files", "directory"];

    /// <summary>Errors are added to the section, and what is returned then has no meaning.</summary>
    public (ModelSpec Spec, Map Resolved) Read(string kind)
    {
        RefuseEscapes();
        var directory = ModelDirectory();
        var (spec, resolved) = kind switch
        {
            "python" => Python(directory),
            "command" => Command(directory),
            _ => Assembly(directory),
        };
        var files = OneOrMore("files", "a list of files or globs, as in [rates.csv, 'lib/*.py']");
        spec = spec with { IsDeterministic = model.Flag("deterministic") ?? false, Files = files ?? [] };
        var shared = Map.Of(
            ("deterministic", TrueOrAbsent(spec.IsDeterministic)),
            ("files", List(files)),
            ("directory", directory)
        );
        return (spec, Map.From(resolved.Members.Concat(shared.Members)));
    }

    private static Literal? TrueOrAbsent(bool flag) => flag ? Literal.Of(true) : null;

    private static Node[]? List(IReadOnlyList<string>? items) => items?.Select(item => new Node(item, 0)).ToArray();

    /// <summary>The texts of a list whose first item is not empty; null for any other node.</summary>
    private static string[]? Texts(Node node)
    {
        if (node.Items is not [{ Text.Length: > 0 }, ..] items || items.Any(item => item.Text?.Contains('\0') != false))
        {
            return null;
        }

        return Array.ConvertAll(items, item => item.Text!);
    }

    private static TemplateSpec[]? Templates(Node node)
    {
        if (node.Map is not { Keys.Length: > 0 } map || map.Values.Any(value => string.IsNullOrEmpty(value.Text)))
        {
            return null;
        }

        return [.. map.Members.Select(member => new TemplateSpec(member.Key, member.Value.Text!))];
    }

    [GeneratedRegex(FunctionPattern)]
    private static partial Regex FileAndFunction();

    /// <summary>The texts of a scalar, of a list, or of a map's keys and values.</summary>
    private static IEnumerable<string> AllTexts(Node node)
    {
        var values = node.Items ?? node.Map?.Values ?? [node];
        return values.Select(value => value.Text).Concat(node.Map?.Keys ?? []).OfType<string>();
    }

    /// <summary>
    /// Between double quotes YAML reads the <c>\b</c> and <c>\r</c> of <c>.\bin\run.exe</c> as control characters. A
    /// program's arguments may hold such characters on purpose, but no path does.
    /// </summary>
    private void RefuseEscapes()
    {
        foreach (var (key, node) in model.Map.Members)
        {
            var isMangled = key switch
            {
                "command" => AllTexts(node).Take(1).Any(BackslashEscapes.AnyIn),
                "pattern" => node.Text?.Contains('\b') == true,
                _ => AllTexts(node).Any(BackslashEscapes.AnyIn),
            };
            if (isMangled)
            {
                model.AddError(key, $"'{key}' holds a control character. {BackslashEscapes.Advice}");
            }
        }
    }

    private string ModelDirectory()
    {
        var path = movedTo is null
            ? Path.GetFullPath(model.FilePath("directory") ?? ".", folder)
            : Path.GetFullPath(movedTo);
        return Path.TrimEndingDirectorySeparator(path);
    }

    private (UserModelSpec, Map) Python(string directory)
    {
        model.Allow("A Python model", ["python", "interpreter", "timeout", "retries", .. SharedKeys]);
        var target = (string?)
            model.Read("python", "a file and a function in it, as in sim.py:simulate", node =>
                node.Text is { } text && FileAndFunction().IsMatch(text) && !text.Contains('\0') ? text : null
            );
        var parts = FileAndFunction().Match(target ?? "").Groups;
        var spec = new PythonSpec(parts[1].Value, parts[2].Value, directory)
        {
            Interpreter = OneOrMore("interpreter", "a program, or a list of a program and its arguments"),
            Timeout = model.Duration("timeout"),
            Retries = Retries(),
        };
        var resolved = Map.Of(
            ("python", target),
            ("interpreter", List(spec.Interpreter)),
            ("timeout", Durations.Format(spec.Timeout)),
            ("retries", Literal.Of((long?)spec.Retries))
        );
        return (spec, resolved);
    }

    private (UserModelSpec, Map) Command(string directory)
    {
        const string Expected = "a list of the program and its arguments, as in [python3, sim.py, \"--n={servers}\"]";
        model.Allow(
            "A command",
            ["command", "mode", "pattern", "templates", "read", "timeout", "retries", .. SharedKeys]
        );
        var arguments = (string[]?)model.Read("command", Expected, Texts) ?? [];
        var templates = (TemplateSpec[]?)
            model.Read("templates", "files to make and their templates, as in {run.cfg: run.cfg.in}", Templates);
        var spec = new CommandSpec(arguments, directory)
        {
            Once = model.Word("mode", "lines", "once") == "once",
            Pattern = model.Text("pattern"),
            Templates = templates ?? [],
            Read = model.FilePath("read"),
            Timeout = model.Duration("timeout"),
            Retries = Retries(),
        };
        var resolved = Map.Of(
            ("command", List(arguments)),
            ("mode", spec.Once ? "once" : null),
            ("pattern", spec.Pattern),
            (
                "templates",
                templates is null ? null : Map.Of([.. templates.Select(each => (each.Target, (object?)each.Source))])
            ),
            ("read", spec.Read),
            ("timeout", Durations.Format(spec.Timeout)),
            ("retries", Literal.Of((long?)spec.Retries))
        );
        return (spec, resolved);
    }

    private (UserModelSpec, Map) Assembly(string directory)
    {
        model.Allow("An assembly", ["assembly", "type", .. SharedKeys]);
        var spec = new AssemblySpec(model.FilePath("assembly")!, model.Text("type"), directory);
        return (spec, Map.Of(("assembly", spec.Path), ("type", spec.Type)));
    }

    private int? Retries() => (int?)model.Integer("retries", 0, MaxRetries);

    /// <summary>A list of texts, of which a single one needs no brackets.</summary>
    private string[]? OneOrMore(string key, string expected) =>
        (string[]?)model.Read(key, expected, node => Texts(node.Text is null ? node : new(new[] { node }, node.Line)));
}
