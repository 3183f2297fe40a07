using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using RnS.Experiments.Documents;
using RnS.Experiments.Files;
using RnS.Models;
using RnS.Models.Catalog;
using RnS.Procedures;
using RnS.Procedures.Catalog;
using RnS.Settings;

namespace RnS.Experiments.Tests.Files;

public sealed class ExperimentSchemaTests : ExperimentFiles
{
    private const string Base =
        "{goal: maximize, delta: 1, budget: 100000, model: {command: [python3]}, systems: [a, b, c]}";
    private static readonly JsonSchema Schema = JsonSchema.FromText(ExperimentSchema.Text());

    [Fact]
    public void The_published_schema_is_the_generated_one() =>
        Assert.True(
            File.ReadAllText(Repository.Path("docs", "experiment.schema.json")) == ExperimentSchema.Text(),
            "Regenerate it: dotnet run --project src/RnS.Cli -- schema > docs/experiment.schema.json"
        );

    [Fact]
    public void It_has_the_reader_s_keys() =>
        Assert.Equal(
            ExperimentReader.Keys,
            JsonNode.Parse(ExperimentSchema.Text())!["properties"]!.AsObject().Select(property => property.Key)
        );

    [Theory]
    [InlineData("goal", "minimize", "most|null|[maximize]")]
    [InlineData("delta", "1e-9|5", "0|-1|'1'|true")]
    [InlineData("confidence", "0.5|0.9999", "0.49|1|95")]
    [InlineData("seed", "0|-4|1e3", "1.5|x")]
    [InlineData("name", "x|7", "''|[x]")]
    [InlineData("budget", "1e6", "0|2.5")]
    [InlineData("time_limit", "30m|1h30m|1.5d|90", "0|1e9|soon|30x")]
    [InlineData("top", "1|2", "0|1.5")]
    [InlineData(
        "measure",
        "mean|variance|{quantile: 0.8}|{probability: {below: 1}}",
        "median|{quantile: 1}|{probability: 5}|{probability: {above: 1, below: 2}}"
    )]
    [InlineData("output", "wait", "{}")]
    [InlineData("range", "[0, 1]", "[0]|[0, 1, 2]|[a, b]|5")]
    [InlineData("crn", "true|false", "yes|1")]
    [InlineData("format", "1", "0|2")]
    [InlineData("$schema", "experiment.schema.json", "{}")]
    [InlineData(
        "procedure",
        "awd|{name: race}|{name: capped, moment: {order: 2, bound: 9}}",
        "nope|{first_stage: 5}|{name: race, nope: 1}|{name: capped, moment: {}}"
    )]
    [InlineData(
        "model",
        "{command: [python3, 5], mode: once, pattern: (x), timeout: 5s, retries: 0, directory: .}|{command: "
            + "[python3], mode: lines}",
        "{}|python3|{command: []}|{command: python3}|{command: [python3], mode: twice}|{command: [python3], retries: "
            + "101}"
            + "|{command: [python3], type: T}|{builtin: nope}|{installed: a/b}"
    )]
    [InlineData(
        "systems",
        "[{name: 1, count: 2, x: true}]|{grid: {a: 1, b: [x, y], c: {from: 0, to: 1, step: 0.5}}}|{csv: d.csv}|"
            + "{columns: [name, x], rows: [[a, null], [b, 1]]}",
        "[]|{}|a|[{x: 1}]|[{name: a, count: 0}]|[{name: a, x: [1]}]|[{name: a, x: null}]|{grid: {}}|{grid: {name: a}}|"
            + "{grid: {a: []}}|{grid: {a: [1, 1]}}|{grid: {a: {from: 1}}}"
            + "|{csv: d.csv, grid: {a: 1}}|{columns: [x], rows: [[a]]}|{rows: [[a]]}"
    )]
    public void The_schema_and_the_reader_agree(string key, string good, string bad)
    {
        Folder.Write("d.csv", "name\na\nb");
        foreach (
            var (value, expected) in good.Split('|')
                .Select(value => (value, true))
                .Concat(bad.Split('|').Select(value => (value, false)))
        )
        {
            var json = With(key, value);
            var error = Record.Exception(() => Assert.True(IsValid(Load(json, file: "e.json").Resolved)));
            Assert.Equal(
                (value, expected, expected ? null : nameof(InvalidInputException)),
                (value, IsValid(json), error?.GetType().Name)
            );
        }
    }

    [Fact]
    public void It_bounds_every_option_as_the_catalogues_do()
    {
        var owners = ProcedureCatalog
            .All.Select(info => ("procedure", $"name: {info.Name}", info.Settings))
            .Concat(ModelCatalog.Builtins.Select(info => ("model", $"builtin: {info.Name}", info.Settings)));
        foreach (var (key, owner, settings) in owners)
        {
            foreach (var setting in settings)
            {
                var numbers = new[]
                {
                    setting.Min - 1,
                    setting.Min,
                    setting.Min + 0.5,
                    setting.Max,
                    setting.Max + 1,
                }.Where(double.IsFinite);
                foreach (
                    var value in numbers
                        .Select(number => SimulatedSystem.Format(number))
                        .Concat(setting.Words)
                        .Append("nonsense")
                )
                {
                    var nested = setting
                        .Name.Split('.')
                        .Reverse()
                        .Aggregate(value, (inner, part) => $"{{{part}: {inner}}}");
                    var accepted = !Setting
                        .Check([setting], new Dictionary<string, string> { [setting.Name] = value }, key, owner)
                        .Any();
                    Assert.Equal(
                        (owner, nested, accepted),
                        (owner, nested, IsValid(With(key, $"{{{owner}, {nested[1..]}")))
                    );
                }
            }
        }
    }

    [Fact]
    public void The_examples_are_valid()
    {
        var examples = Directory
            .GetFiles(Repository.Path("examples"), "*.yaml", SearchOption.AllDirectories)
            .Where(path => Path.GetFileName(path) != "model.yaml")
            .ToList();
        Assert.NotEmpty(examples);
        Assert.All(examples, path => Assert.True(IsValid(JsonNodeWriter.Write(Yaml(File.ReadAllText(path)).Map!))));
    }

    private static Node Yaml(string text) => Document.Parse(text, "e.yaml", new("e.yaml"));

    private static string With(string key, string value) =>
        JsonNodeWriter.Write(Yaml(Base).Map!.With(key, Yaml(value)));

    private static bool IsValid(string json) => Schema.Evaluate(JsonSerializer.Deserialize<JsonElement>(json)).IsValid;
}
