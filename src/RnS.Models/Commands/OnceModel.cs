using System.Text.RegularExpressions;
using RnS.Modelling;
using RnS.Models.Processes;
using RnS.Settings;

namespace RnS.Models.Commands;

/// <summary>A program that is run once per replication, and told of it by its arguments and input files.</summary>
internal sealed class OnceModel : CommandModel
{
    private const string ModelFolder = $"{{{Placeholders.ModelDirectory}}}";

    private static readonly TimeSpan PatternTimeout = TimeSpan.FromSeconds(5);

    /// <summary>Each placeholder, and where it first stands.</summary>
    private readonly (Placeholder Placeholder, string Place)[] _used;

    private OnceModel(CommandSpec spec, Regex? pattern, IReadOnlyList<InputTemplate> templates)
        : base(spec)
    {
        Pattern = pattern;
        Templates = templates;
        Values = new(spec);
        Arguments = [.. spec.Arguments.Select(PlaceholderText.OfArgument)];
        ResultName = spec.Read is null ? null : PlaceholderText.OfArgument(spec.Read);

        List<(PlaceholderText Text, string Place)> texts = [.. Arguments.Select(text => (text, "The command"))];
        foreach (var template in templates)
        {
            texts.Add((template.Target, "'templates'"));
            texts.Add((template.Content, $"The template '{template.Source}'"));
        }

        if (ResultName is not null)
        {
            texts.Add((ResultName, "'read'"));
        }

        _used =
        [
            .. texts
                .SelectMany(each => each.Text.Placeholders.Select(placeholder => (placeholder, each.Place)))
                .DistinctBy(each => each.placeholder),
        ];
    }

    public Regex? Pattern { get; }

    public Placeholders Values { get; }

    public IReadOnlyList<PlaceholderText> Arguments { get; }

    public IReadOnlyList<InputTemplate> Templates { get; }

    public PlaceholderText? ResultName { get; }

    public override bool UsesTypedText => _used.Any(each => each.Placeholder.IsAsTyped);

    public override bool GetsLongSeed => _used.Any(each => each.Placeholder.Name == "seed");

    /// <summary>The model; or null, with errors added.</summary>
    public static OnceModel? Create(CommandSpec spec, List<ValidationError> errors)
    {
        var before = errors.Count;
        errors.AddRange(CheckPaths(spec));
        var pattern = Compile(spec.Pattern, errors);
        var templates = spec.Templates.Select(each => InputTemplate.Open(each, spec.Directory, errors)).ToList();
        return errors.Count == before ? new(spec, pattern, templates!) : null;
    }

    public override ISimulator CreateSimulator(SimulatorSetup setup) => new OnceSimulator(this, setup);

    public override IEnumerable<ValidationError> Check(SimulatedSystem system) =>
        _used
            .Select(each => Values.Check(each.Placeholder, each.Place, system))
            .Concat(Templates.Select(template => CheckEncoding(template, system)))
            .OfType<ValidationError>();

    public override IReadOnlyList<string> Warnings(IReadOnlyList<SimulatedSystem> systems)
    {
        // Systems of one grid or table share their keys, so a placeholder stands for the same parameter in each.
        var passed = systems
            .DistinctBy(system => system.Keys)
            .SelectMany(system => _used.Select(each => Values.KeyOf(each.Placeholder, system)))
            .OfType<string>();
        return UnusedParameters.Warnings(systems, [.. passed.Distinct()]);
    }

    /// <summary>In a scratch folder, only a path from <c>{model_dir}</c> reaches a file of the model's.</summary>
    protected override IEnumerable<string> InputFiles()
    {
        if (!Spec.HasScratchFolder)
        {
            return base.InputFiles();
        }

        var named = CommandFiles
            .Inputs(Spec.Arguments)
            .Where(path => path.StartsWith(ModelFolder, StringComparison.Ordinal) || Path.IsPathRooted(path))
            .Select(FromModelFolder);
        return CommandFiles
            .Program(FromModelFolder(Spec.Arguments[0]), Spec.Directory)
            .Concat(named.Select(path => path.StartsWith("./", StringComparison.Ordinal) ? path[2..] : path))
            .Concat(Spec.Templates.Select(template => template.Source));
    }

    private static string FromModelFolder(string path) => path.Replace(ModelFolder, ".", StringComparison.Ordinal);

    private static IEnumerable<ValidationError> CheckPaths(CommandSpec spec)
    {
        var program = spec.HasScratchFolder ? FromModelFolder(spec.Arguments[0]) : spec.Arguments[0];
        if (spec.IsInstalled && Placeholders.In([program]).Any())
        {
            yield return new(
                "model.command",
                "An installed model's program cannot be a placeholder, as whoever submits a run could then choose it."
            );
        }

        var files = spec.Templates.Select(template => (Key: "templates", Name: (string?)template.Target));
        foreach (var (key, name) in files.Append(("read", spec.Read)))
        {
            if (name is not null && (!ScratchFolder.Encloses(name) || FromModelFolder(name) != name))
            {
                yield return new(
                    $"model.{key}",
                    $"'{key}' must name a file within the replication's own folder, such as 'run.txt', not '{name}'."
                );
            }
        }
    }

    private static Regex? Compile(string? pattern, List<ValidationError> errors)
    {
        try
        {
            return pattern is null ? null : new(pattern, RegexOptions.CultureInvariant, PatternTimeout);
        }
        catch (RegexParseException error)
        {
            errors.Add(new("model.pattern", $"'pattern' is not a regular expression. {error.Message}"));
            return null;
        }
    }

    private ValidationError? CheckEncoding(InputTemplate template, SimulatedSystem system)
    {
        var unfit = template.Content.Placeholders.FirstOrDefault(placeholder =>
            Values.TextOf(placeholder, system) is { } text && !template.CanHold(text)
        );
        if (unfit is null)
        {
            return null;
        }

        return new(
            unfit.Name,
            $"'{unfit.Name}' is not plain ASCII, and the template '{template.Source}' is in an unknown code page. "
                + "Save the template as UTF-8."
        );
    }
}
