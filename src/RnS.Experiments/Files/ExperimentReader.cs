using RnS.Engine;
using RnS.Experiments.Documents;
using RnS.Experiments.Files.Systems;
using RnS.Modelling;
using RnS.Models;
using RnS.Models.Catalog;
using RnS.Procedures;
using RnS.Procedures.Catalog;
using RnS.Settings;
using static System.FormattableString;

namespace RnS.Experiments.Files;

/// <summary>
/// Reads experiments. A wrong one throws an <see cref="InvalidInputException"/> with all its problems, each with its
/// file and line.
/// </summary>
internal sealed class ExperimentReader
{
    public const int Format = 1;

    private readonly Section _root;
    private readonly string _name;
    private readonly SelectionOptions _options;
    private readonly TimeSpan? _timeLimit;
    private readonly ModelSection? _model;
    private readonly SystemSet? _systems;

    /// <summary>
    /// Reads all that can be read without the model. <paramref name="folder"/> is null if no file may be named.
    /// </summary>
    private ExperimentReader(
        string text,
        string source,
        string name,
        string? folder,
        Overrides overrides,
        TextDecoding? decoding = null
    )
    {
        var errors = new InputErrors(source);
        var document = Document.Parse(text, source, errors);
        if (document.Map is not { } map)
        {
            throw InputErrors.Fatal(
                source,
                document.Line,
                $"An experiment has keys such as 'goal' and 'model', but this is {document}. "
                    + "'rns init' writes a starter."
            );
        }

        if (map["format"] is { Value: long format and > Format } stated)
        {
            throw InputErrors.Fatal(
                source,
                stated.Line,
                Invariant($"This experiment has format {format}, and this version of RnS reads format {Format}. ")
                    + "Use a newer RnS."
            );
        }

        _root = new Section(overrides.Apply(map, errors), document.Line, errors).Allow("An experiment", Keys);
        _root.Integer("format", Format, Format);
        _root.Text("$schema");
        _name = _root.Text("name") ?? name;
        _options = OptionsSection.Read(_root);
        _options = _options with { Seed = _options.Seed ?? Study.DrawSeed() };
        _timeLimit = _root.Duration("time_limit");
        _model = ModelSection.Read(_root, folder, overrides.ModelDirectory);
        _systems = SystemSet.Read(_root, folder, _model?.Spec, decoding);
    }

    public static IReadOnlyList<string> Keys { get; } =
    [
        "goal",
        "delta",
        "confidence",
        "seed",
        "model",
        "systems",
        "name",
        "procedure",
        "budget",
        "time_limit",
        "top",
        "measure",
        "output",
        "range",
        "crn",
        "format",
        "$schema",
    ];

    public static Experiment Load(string path, Overrides overrides, TextDecoding? decoding = null) =>
        FromFile(path, overrides, decoding).Open(ModelPolicy.Local);

    /// <summary>
    /// Reads resolved or submitted text. Messages call it <paramref name="source"/>, and any paths start at the working
    /// directory.
    /// </summary>
    public static Experiment Parse(string text, string source, ModelPolicy policy, Overrides? overrides = null) =>
        new ExperimentReader(
            text,
            source,
            "experiment",
            policy.IsTrusted ? Environment.CurrentDirectory : null,
            overrides ?? new()
        ).Open(policy);

    /// <summary>
    /// The file as self-contained JSON for a server, which alone can open an installed model and finish the checks.
    /// With a built-in one they are all made here, so that errors get the file's own lines.
    /// </summary>
    public static string Portable(string path, Overrides overrides, TextDecoding? decoding = null)
    {
        var reader = FromFile(path, overrides, decoding);
        return reader._model?.Spec is BuiltinSpec ? reader.Open(ModelPolicy.Local).Resolved : reader.Resolve();
    }

    private static ExperimentReader FromFile(string path, Overrides overrides, TextDecoding? decoding) =>
        new(
            ExperimentText.Read(path, path, decoding),
            path,
            Path.GetFileNameWithoutExtension(path) is { Length: > 0 } name ? name : "experiment",
            Path.GetDirectoryName(Path.GetFullPath(path)),
            overrides,
            decoding
        );

    private string Resolve()
    {
        _root.Errors.ThrowIfAny();
        var text = JsonNodeWriter.Write(
            Map.Of([
                ("format", Literal.Of((long)Format)),
                ("name", _name),
                .. OptionsSection.Write(_options, _root),
                ("time_limit", Durations.Format(_timeLimit)),
                ("model", _model!.Resolved),
                ("systems", _systems?.Resolved),
            ])
        );
        if (text.Length > Document.MaxBytes)
        {
            throw Document.TooLarge(_name, Document.MaxBytes);
        }

        return text;
    }

    private Experiment Open(ModelPolicy policy)
    {
        var spec = _model?.Installed is null ? _model?.Spec : _model.FindInstalled(_root, policy);
        List<ValidationError> validationErrors = [];
        var model = spec is null ? null : ModelCatalog.Open(spec, validationErrors);
        Report(validationErrors);

        var systems = Systems(model);
        if (model is null || systems is null)
        {
            // The systems are unknown. Posing the problem with just as many as are selected runs only the checks that
            // do not depend on them.
            Report(ProblemChecks.Find(new(_options, _options.Top, _ => null)));
        }
        else
        {
            try
            {
                _root.Errors.ThrowIfAny();
                return new(_name, new(_options, systems, model), spec!, _timeLimit, Resolve());
            }
            catch (InvalidInputException)
            {
                // A study's errors have no line numbers, so its checks are repeated here to place them.
                Report(ProblemChecks.Find(new(_options, systems.Count, i => model.Law(systems[i]))));
                _root.Errors.ThrowIfAny();
                throw;
            }
        }

        _root.Errors.ThrowIfAny();
        throw new InvalidOperationException("The model did not open, and gave no reason.");
    }

    /// <summary>The systems, if all of them are right.</summary>
    private IReadOnlyList<SimulatedSystem>? Systems(ModelSource? model)
    {
        if (_root["systems"] is not null)
        {
            return _systems?.Expand(model);
        }

        var own = model?.OwnSystems();
        if (model is not null && own is null)
        {
            _root.AddError(
                "systems",
                "'systems' is missing, and this model has none of its own. Give a list, {grid: ...} or {csv: FILE}."
            );
        }

        return own;
    }

    /// <summary>
    /// Adds each error at the line of its dotted key, or of the nearest enclosing key that is present.
    /// </summary>
    private void Report(List<ValidationError> validationErrors)
    {
        foreach (var error in validationErrors.Where(error => !_root.HasError(error.Key)))
        {
            var node = new Node(_root.Map, _root.Line);
            foreach (var key in error.Key.Split('.'))
            {
                node = node.Map?[key] ?? node with { Content = null };
            }

            _root.Errors.Add(node.Line, error.Message, error.Key.Split('.')[0]);
        }
    }
}
