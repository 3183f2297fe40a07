using System.Text.Json;
using System.Text.Json.Nodes;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using YamlDotNet.Serialization;

namespace RnS.Cli.Tests.Deployment;

/// <summary>What the real helm and docker-compose make of the chart and the compose file.</summary>
internal static class Manifests
{
    public static string[] EveryOption { get; } = ["--values", Beside("every-option.yaml")];

    public static string[] ComposeSecrets { get; } = ["RNS_TOKEN", "RNS_REDIS_PASSWORD", "GRAFANA_PASSWORD"];

    public static string Beside(string file) => Repository.Path("tests", "RnS.Cli.Tests", "Deployment", file);

    public static Task<Finished> HelmAsync(params string[] arguments) =>
        TestProcess.RunAsync(InstalledTools.Helm, Repository.Root, arguments);

    public static async Task<List<JsonNode>> ChartAsync(params string[] arguments) =>
        Parse((await HelmAsync(["template", "lab", "helm", .. arguments])).Expect(0).Output);

    /// <summary>
    /// Runs <c>config</c> with every secret but <paramref name="unset"/> given as its name in lower case, and no one's
    /// <c>.env</c>.
    /// </summary>
    public static async Task<Finished> ComposeAsync(string? unset = null)
    {
        using var folder = new TempFolder();
        var variables = ComposeSecrets
            .Concat(["RNS_MODELS", "RNS_WORKERS"])
            .ToDictionary(
                name => name,
                name => name != unset && ComposeSecrets.Contains(name) ? name.ToLowerInvariant() : ""
            );
        using var compose = new TestProcess(
            "docker-compose",
            ["--env-file", folder.Write("empty.env", ""), "config"],
            Repository.Root,
            variables
        );
        return await compose.FinishAsync();
    }

    public static async Task<JsonObject> ComposeServicesAsync() =>
        Parse((await ComposeAsync()).Expect(0).Output.Replace("$$", "$", StringComparison.Ordinal))[0][
            "services"
        ]!.AsObject();

    /// <summary>Every document of a YAML stream. A repeated key is an error.</summary>
    public static List<JsonNode> Parse(string yaml)
    {
        var reader = new DeserializerBuilder()
            .WithAttemptingUnquotedStringTypeDeserialization()
            .WithDuplicateKeyChecking()
            .Build();
        var parser = new Parser(new StringReader(yaml));
        var documents = new List<JsonNode?>();
        parser.Consume<StreamStart>();
        while (parser.Accept<DocumentStart>(out _))
        {
            documents.Add(JsonSerializer.SerializeToNode(reader.Deserialize(parser)));
        }

        return [.. documents.OfType<JsonObject>()];
    }

    /// <summary>Follows keys and indices separated by slashes. Null if one is missing.</summary>
    public static JsonNode? At(this JsonNode? node, string path) =>
        path.Split('/')
            .Aggregate(node, (owner, step) => int.TryParse(step, out var index) ? owner?[index] : owner?[step]);

    public static string Text(this JsonNode? node, string path)
    {
        if (node.At(path) is not { } found)
        {
            throw new KeyNotFoundException($"There is no {path} in {node}.");
        }

        return found.ToString();
    }

    public static JsonNode[] Items(this JsonNode? node, string path) =>
        [.. node.At(path)?.AsArray().OfType<JsonNode>() ?? []];

    public static string[] Texts(this JsonNode? node, string path) =>
        [.. node.Items(path).Select(item => item.ToString())];

    public static JsonNode? Find(this List<JsonNode> objects, string kind, string name) =>
        objects.SingleOrDefault(found => found.Text("kind") == kind && found.Text("metadata/name") == name);
}
