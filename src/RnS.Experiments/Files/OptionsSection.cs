using RnS.Experiments.Documents;
using RnS.Procedures;
using RnS.Procedures.Catalog;
using RnS.Results;

namespace RnS.Experiments.Files;

/// <summary>The keys of an experiment that state its question: all but the model and the systems.</summary>
internal static class OptionsSection
{
    /// <summary>Nested keys are joined only up to this length, which bounds the work on a hostile file.</summary>
    private const int MaxSettingNameLength = 100;

    /// <summary>Checks types only. <see cref="ProblemChecks"/> judges the values.</summary>
    public static SelectionOptions Read(Section root)
    {
        if (root["goal"] is null)
        {
            root.AddError("goal", "'goal' is missing. Set it to maximize or minimize.");
        }

        var procedure = root.Child("procedure");
        if (procedure is not null && procedure["name"] is null)
        {
            root.AddError("procedure", "'procedure' needs a 'name', as in {name: awd, first_stage: 20}.");
        }

        var procedureName = procedure is null ? root.Text("procedure") : procedure.Text("name");
        var options = new SelectionOptions
        {
            Goal = (Goal?)root.Read("goal", "maximize or minimize", node => GoalWords.Parse(node.Text))
                ?? Goal.Maximize,
            Delta = root.Number("delta"),
            Seed = root.Integer("seed"),
            Procedure = procedureName?.ToLowerInvariant(),
            ProcedureOptions = Settings(procedure?.Map.Without("name"), root.Errors),
            Budget = root.Integer("budget", 1),
            Top = (int?)root.Integer("top", 1, Problem.MaxSystems) ?? 1,
            Measure = ReadMeasure(root) ?? Measure.Mean,
            Output = root.Text("output"),
            Range = ((double, double)?)
                root.Read("range", "two numbers, as in [0, 1]", node =>
                    node.Items is [var first, var second]
                    && Section.NumberOf(first) is { } low
                    && Section.NumberOf(second) is { } high
                        ? (low, high)
                        : null
                ),
            CommonRandomNumbers = root.Flag("crn") ?? false,
        };
        return options with { Confidence = root.Number("confidence") ?? options.Confidence };
    }

    /// <summary>
    /// The members of the resolved form. Procedure options are taken from <paramref name="root"/>, to keep their
    /// nesting.
    /// </summary>
    public static (string, object?)[] Write(SelectionOptions options, Section root) =>
        [
            ("goal", Json.Word(options.Goal)),
            ("delta", Literal.Of(options.Delta)),
            ("confidence", Literal.Of(options.Confidence)),
            ("seed", Literal.Of(options.Seed)),
            (
                "procedure",
                options.ProcedureOptions.Count > 0 ? root["procedure"]!.Value.Map : ProcedureCatalog.NameFor(options)
            ),
            ("budget", Literal.Of(options.Budget)),
            ("top", Literal.Of((long)options.Top)),
            (
                "measure",
                options.Measure.Kind switch
                {
                    MeasureKind.Quantile => Map.Of(("quantile", Literal.Of(options.Measure.Argument))),
                    MeasureKind.Above or MeasureKind.Below => Map.Of(
                        ("probability", Map.Of((Json.Word(options.Measure.Kind), Literal.Of(options.Measure.Argument))))
                    ),
                    var kind => Json.Word(kind),
                }
            ),
            ("output", options.Output),
            (
                "range",
                options.Range is var (low, high)
                    ? new Node[] { new(Literal.Of(low), 0), new(Literal.Of(high), 0) }
                    : null
            ),
            ("crn", Literal.Of(options.CommonRandomNumbers)),
        ];

    /// <summary>
    /// The options of a procedure or built-in model as invariant text, with nested keys joined by dots.
    /// </summary>
    public static Dictionary<string, string> Settings(Map? map, InputErrors errors)
    {
        Dictionary<string, string> settings = [];
        Flatten(map, "");
        return settings;

        void Flatten(Map? members, string prefix)
        {
            foreach (var (key, node) in members?.Members.TakeWhile(_ => settings.Count < InputErrors.SearchLimit) ?? [])
            {
                var name = prefix + key;
                if (node.Map is { Keys.Length: > 0 } && name.Length < MaxSettingNameLength)
                {
                    Flatten(node.Map, name + ".");
                }
                else if (node.Value is not { } value)
                {
                    errors.Add(node.Line, $"{InputErrors.Quote(name)} must be a number or a word, not {node}.");
                }
                else if (!settings.TryAdd(name, SimulatedSystem.Format(value)))
                {
                    errors.Add(node.Line, $"{InputErrors.Quote(name)} is given twice.");
                }
            }
        }
    }

    private static Measure? ReadMeasure(Section root)
    {
        const string Forms = "mean, variance, {quantile: 0.8}, {probability: {above: 5}} or {probability: {below: 5}}";
        var section = root.Child("measure")?.Allow("'measure'", "quantile", "probability");
        section?.Child("probability")?.Allow("'probability'", "above", "below");
        return (Measure?)root.Read("measure", Forms, node => MeasureOf(node));
    }

    private static Measure? MeasureOf(Node node) =>
        node switch
        {
            _ when "mean".Equals(node.Text, StringComparison.OrdinalIgnoreCase) => Measure.Mean,
            _ when "variance".Equals(node.Text, StringComparison.OrdinalIgnoreCase) => Measure.Variance,
            { Map: { Keys: ["quantile"], Values: [var level] } } when Section.NumberOf(level) is { } p =>
                Measure.Quantile(p),
            { Map: { Keys: ["probability"], Values: [var threshold] } } => ProbabilityOf(threshold),
            _ => null,
        };

    private static Measure? ProbabilityOf(Node node)
    {
        if (node.Map is not { Keys: [var side], Values: [var bound] } || Section.NumberOf(bound) is not { } threshold)
        {
            return null;
        }

        return side switch
        {
            "above" => Measure.ProbabilityAbove(threshold),
            "below" => Measure.ProbabilityBelow(threshold),
            _ => null,
        };
    }
}
