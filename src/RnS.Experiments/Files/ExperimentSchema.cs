using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using RnS.Experiments.Documents;
using RnS.Models;
using RnS.Models.Catalog;
using RnS.Procedures;
using RnS.Procedures.Catalog;
using RnS.Settings;

namespace RnS.Experiments.Files;

/// <summary>
/// The JSON Schema of experiment files, built from the catalogues. It covers each key alone; only the reader judges
/// them together.
/// </summary>
internal static class ExperimentSchema
{
    private static readonly JsonSerializerOptions Style = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string Text()
    {
        var root = Keys(
            ["goal", "model"],
            (
                "goal",
                AnyOf(Words("maximize", "minimize"), Of("string", ("pattern", GoalWords.Pattern)))
                    .Described("Which direction is better.")
            ),
            (
                "delta",
                Of("number", ("exclusiveMinimum", 0))
                    .Described("The smallest difference that matters, in the measure's units.")
            ),
            (
                "confidence",
                Of("number", ("minimum", 0.5), ("exclusiveMaximum", 1), ("default", 0.95))
                    .Described("The probability with which the guarantee holds.")
            ),
            ("seed", Of("integer").Described("The seed of all random streams. If absent, one is drawn and recorded.")),
            ("model", Model().Described("What simulates a system.")),
            ("systems", Systems().Described("The systems to compare. A model may supply its own.")),
            ("name", Label().Described("By default, the file's name.")),
            ("procedure", Procedure().Described("By default race, or awd with only a budget.")),
            (
                "budget",
                Of("integer", ("minimum", 1))
                    .Described("Replications: what a fixed-budget procedure spends, and a cap on any other.")
            ),
            ("time_limit", Duration().Described("Stop cleanly after this long, such as 30m or 12h.")),
            (
                "top",
                Of("integer", ("minimum", 1), ("maximum", Problem.MaxSystems), ("default", 1))
                    .Described("How many systems to select.")
            ),
            ("measure", Measure().Described("The property of the output that is compared.")),
            ("output", Label().Described("Which of a model's named outputs is judged.")),
            ("range", List(Of("number"), 2).With(("maxItems", 2)).Described("The lowest and highest possible output.")),
            ("crn", Of("boolean", ("default", false)).Described("Whether systems share their random numbers.")),
            ("format", Node(("const", ExperimentReader.Format)).Described("The version of this file format.")),
            ("$schema", Label().Described("Where an editor finds this schema."))
        );
        root.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        root.Insert(1, "title", "RnS experiment");
        return root.ToJsonString(Style) + "\n";
    }

    private static JsonObject Procedure() =>
        AnyOf([
            Words([.. ProcedureCatalog.All.Select(info => info.Name)]),
            .. ProcedureCatalog.All.Select(info =>
                Keys(["name"], [("name", Node(("const", info.Name))), .. Options(info.Settings, "")])
                    .Described(info.Description)
            ),
        ]);

    private static JsonObject Measure() =>
        AnyOf(
            Words("mean", "variance"),
            Only("quantile", Of("number", ("exclusiveMinimum", 0), ("exclusiveMaximum", 1))),
            Only("probability", AnyOf(Only("above", Of("number")), Only("below", Of("number"))))
        );

    private static JsonObject Model() =>
        AnyOf([
            .. ModelCatalog.Builtins.Select(info =>
                Keys(["builtin"], [("builtin", Node(("const", info.Name))), .. Options(info.Settings, "")])
                    .Described(info.Description)
            ),
            Keys(
                    ["python"],
                    (
                        "python",
                        Of("string", ("pattern", UserModelReader.FunctionPattern))
                            .Described("A function of (params, seed), as in sim.py:simulate.")
                    ),
                    (
                        "interpreter",
                        AnyOf(Label(), List(Scalar()))
                            .Described("The Python to use. By default the active environment's, or the PATH's.")
                    )
                )
                .WithKeys([.. ProcessKeys(), .. UserModelKeys()]),
            Keys(
                    ["command"],
                    ("command", List(Scalar()).Described("A program and its arguments. No shell is used.")),
                    (
                        "mode",
                        Words("lines", "once")
                            .Described("A long-lived child that speaks JSON lines, or a process for each replication.")
                    ),
                    ("pattern", Label().Described("With mode once: a regular expression that captures the value.")),
                    (
                        "templates",
                        Of("object", ("minProperties", 1), ("additionalProperties", Label()))
                            .Described("With mode once: each input file to write, and its template.")
                    ),
                    ("read", Label().Described("With mode once: the file that holds the result."))
                )
                .WithKeys([.. ProcessKeys(), .. UserModelKeys()]),
            Keys(
                    ["assembly"],
                    ("assembly", Label().Described("The path of a .NET assembly.")),
                    ("type", Label().Described("The full name of the model's class."))
                )
                .WithKeys(UserModelKeys()),
            Only(
                "installed",
                Label()
                    .With(("pattern", ModelSection.InstalledPattern))
                    .Described("A model that the operator of a cluster installed.")
            ),
        ]);

    private static (string, JsonNode?)[] ProcessKeys() =>
        [
            ("timeout", Duration().Described("The longest wait for one replication.")),
            (
                "retries",
                Of("integer", ("minimum", 0), ("maximum", UserModelReader.MaxRetries))
                    .Described("How often a failed replication is tried again.")
            ),
        ];

    private static (string, JsonNode?)[] UserModelKeys() =>
        [
            (
                "deterministic",
                Of("boolean", ("default", false)).Described("Whether one replication of a system is enough.")
            ),
            ("files", AnyOf(Label(), List(Scalar())).Described("Globs of further files that belong to the model.")),
            ("directory", Label().Described("Where the model lives. By default, the folder of this file.")),
        ];

    private static JsonObject Systems()
    {
        var entry = Keys(
            ["name"],
            ("name", Label()),
            (
                "count",
                Of("integer", ("minimum", 1), ("maximum", Problem.MaxSystems))
                    .Described("Repeat the entry as name-1 to name-N.")
            )
        );
        var range = Keys(
            ["from", "to"],
            ("from", Of("number")),
            ("to", Of("number")),
            ("step", Of("number", ("exclusiveMinimum", 0), ("default", 1)))
        );
        var axis = AnyOf(Scalar(), List(Scalar()).With(("uniqueItems", true)), range);
        return AnyOf(
            List(AnyOf(Label(), entry.With(("additionalProperties", Scalar())))),
            Only(
                "grid",
                Of(
                        "object",
                        ("minProperties", 1),
                        ("properties", Node(("name", false))),
                        ("additionalProperties", axis)
                    )
                    .Described("Every combination of these parameters' values.")
            ),
            Keys(
                ["csv"],
                ("csv", Label().Described("A CSV, TSV or xlsx file with a row for each system.")),
                ("sheet", Label().Described("The worksheet of an Excel file."))
            ),
            Keys(
                ["columns", "rows"],
                (
                    "columns",
                    Of(
                            "array",
                            ("minItems", 1),
                            ("uniqueItems", true),
                            ("items", new JsonArray(Node(("const", "name")))),
                            ("additionalItems", Label())
                        )
                        .Described("'name', then the parameters.")
                ),
                (
                    "rows",
                    List(List(AnyOf(Scalar(), Of("null"))))
                        .Described("A row for each system. Null leaves a parameter out.")
                )
            )
        );
    }

    /// <summary>A dotted name is a nested key.</summary>
    private static IEnumerable<(string, JsonObject)> Options(IEnumerable<Setting> settings, string prefix) =>
        settings
            .GroupBy(setting => setting.Name[prefix.Length..].Split('.')[0])
            .Select(group =>
                (
                    group.Key,
                    group.First().Name == prefix + group.Key
                        ? Option(group.First())
                        : Keys([], [.. Options(group, $"{prefix}{group.Key}.")]).With(("minProperties", 1))
                )
            );

    private static JsonObject Option(Setting setting)
    {
        var number = Of(
            setting.Kind == SettingKind.Integer ? "integer" : "number",
            (setting.AboveMin ? "exclusiveMinimum" : "minimum", double.IsFinite(setting.Min) ? setting.Min : null),
            ("maximum", double.IsFinite(setting.Max) ? setting.Max : null)
        );
        var words = Words([.. setting.Words]);
        var schema = words;
        if (setting.Kind != SettingKind.Word)
        {
            schema = setting.Words.Count == 0 ? number : AnyOf(number, words);
        }

        return schema
            .With(("default", setting.Default is null ? null : Value(setting.Default)))
            .Described(setting.Description);
    }

    private static JsonNode? Value(string text) => JsonSerializer.SerializeToNode(Literal.Parse(text).Value);

    private static JsonObject Duration() =>
        AnyOf(
            Of("string", ("pattern", Durations.Pattern)),
            Of("number", ("minimum", Durations.MinSeconds), ("maximum", Durations.MaxSeconds))
        );

    private static JsonObject Scalar() => Node(("type", new JsonArray("string", "number", "boolean")));

    /// <summary>Text, which YAML lets go unquoted even if it looks like a number.</summary>
    private static JsonObject Label() => Scalar().With(("minLength", 1));

    private static JsonObject Words(params string[] words) => Node(("enum", new JsonArray([.. words.Select(Value)])));

    private static JsonObject AnyOf(params JsonObject[] choices) => Node(("anyOf", new JsonArray([.. choices])));

    private static JsonObject List(JsonObject items, int least = 1) =>
        Of("array", ("minItems", least), ("items", items));

    private static JsonObject Only(string key, JsonObject value) => Keys([key], (key, value));

    private static JsonObject Keys(string[] required, params (string Key, JsonObject Schema)[] keys) =>
        Of(
            "object",
            ("required", required.Length > 0 ? new JsonArray([.. required.Select(key => (JsonNode)key)]) : null),
            ("additionalProperties", false),
            ("properties", Node([.. keys]))
        );

    private static JsonObject Of(string type, params (string, JsonNode?)[] members) =>
        Node([("type", type), .. members]);

    private static JsonObject Node(params (string, JsonNode?)[] members) => new JsonObject().With(members);

    private static JsonObject Described(this JsonObject schema, string description)
    {
        schema.Insert(0, "description", description);
        return schema;
    }

    private static JsonObject WithKeys(this JsonObject schema, (string, JsonNode?)[] keys)
    {
        schema["properties"]!.AsObject().With(keys);
        return schema;
    }

    private static JsonObject With(this JsonObject schema, params (string Key, JsonNode? Value)[] members)
    {
        foreach (var (key, value) in members.Where(member => member.Value is not null))
        {
            schema[key] = value;
        }

        return schema;
    }
}
