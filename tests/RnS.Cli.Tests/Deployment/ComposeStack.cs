using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace RnS.Cli.Tests.Deployment;

/// <summary>
/// The compose file's Redis, two silos and Prometheus as real processes, with a real OTLP receiver in the collector's
/// place.
/// </summary>
internal sealed class ComposeStack : IDisposable
{
    private const string HttpPort = "8080";
    private const string PrometheusPort = "9090";

    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
    private readonly Dictionary<string, Container> _containers = [];
    private readonly TempFolder _folder = new();

    public OtlpReceiver Receiver { get; private set; } = null!;

    public SiloApi Api { get; private set; } = null!;

    public Container this[string service] => _containers[service];

    /// <summary>Installs a command model on both silos.</summary>
    public void Install(string name, string python)
    {
        _folder.Write($"models/{name}/model.py", python);
        _folder.Write($"models/{name}/model.yaml", $"model: {{command: ['{Programs.Python}', model.py]}}");
    }

    public async Task StartAsync()
    {
        Receiver = await OtlpReceiver.StartAsync();
        var services = await Manifests.ComposeServicesAsync();
        var redis = Create(services, "redis", "6379");
        string[] silos = ["api", "silo"];
        Array.ForEach(silos, silo => Create(services, silo, HttpPort, "11111").Mount("/models", _folder["models"]));
        ConfigurePrometheus(Create(services, "prometheus", PrometheusPort));
        Api = new($"http://{this["api"].Address(HttpPort)}", services["api"].Text("environment/RNS_TOKEN"));

        var network = new Dictionary<string, string>
        {
            ["redis:6379"] = redis.Address("6379"),
            ["collector:4317"] = new Uri(Receiver.GrpcUrl).Authority,
        };
        _containers.Values.ToList().ForEach(container => container.Start(network));
        foreach (var name in silos)
        {
            await this[name]
                .UntilAsync($"{name} has joined", () => Task.FromResult(this[name].Process.Output.Length > 0));
        }

        foreach (var name in silos.Append("redis"))
        {
            await this[name]
                .UntilAsync($"{name} is healthy", () =>
                    this[name].SucceedsAsync(services[name].Texts("healthcheck/test")[1..])
                );
        }

        await this["prometheus"]
            .UntilAsync("both silos are scraped", async () => await QueryAsync("count(rns_silos_active == 2)") is [2]);
    }

    /// <summary>The value of each series that a query gives now, but for NaN, which a panel cannot draw.</summary>
    public async Task<double[]> QueryAsync(string query) =>
        [
            .. (await PrometheusAsync($"query?query={Uri.EscapeDataString(query)}"))
                .Items("result")
                .Select(series =>
                    double.Parse(series.Text("value/1"), System.Globalization.CultureInfo.InvariantCulture)
                )
                .Where(double.IsFinite),
        ];

    public async Task<JsonNode> PrometheusAsync(string path) =>
        (await _http.GetFromJsonAsync<JsonNode>($"http://{this["prometheus"].Address(PrometheusPort)}/api/v1/{path}"))![
            "data"
        ]!;

    public void Dispose()
    {
        _containers.Values.ToList().ForEach(container => container.Dispose());
        Array.ForEach<IDisposable?>([Receiver, Api, _http, _folder], part => part?.Dispose());
    }

    private Container Create(JsonObject services, string name, params string[] ports)
    {
        var service = services[name]!;
        var environment = service["environment"]!
            .AsObject()
            .ToDictionary(variable => variable.Key, variable => variable.Value!.ToString());
        var container = new Container(
            [.. service.Texts("entrypoint"), .. service.Texts("command")],
            environment,
            ports
        );
        _containers[name] = container;
        foreach (
            var path in service
                .Texts("volumes")
                .Select(volume => volume.Split(':')[1])
                .Concat(service.Texts("tmpfs").Select(mount => mount.Split(':')[0]))
        )
        {
            container.Mount(path);
        }

        return container;
    }

    /// <summary>
    /// The shipped settings with shorter intervals, the silos' names resolved, and no collector to scrape.
    /// </summary>
    private void ConfigurePrometheus(Container prometheus)
    {
        var settings = Manifests.Parse(File.ReadAllText(Repository.Path("deploy/prometheus/prometheus.yaml")))[0];
        settings["global"]!["scrape_interval"] = "1s";
        settings["global"]!["evaluation_interval"] = "1s";
        settings["scrape_configs"]!.AsArray().RemoveAt(1);
        var job = settings.At("scrape_configs/0")!.AsObject();
        job.Remove("dns_sd_configs", out var discovery);
        var targets = discovery
            .Texts("0/names")
            .Select(JsonNode (name) => this[name].Address(discovery.Text("0/port")));
        job["static_configs"] = new JsonArray(new JsonObject { ["targets"] = new JsonArray([.. targets]) });

        var folder = prometheus.Mount("/etc/rns");
        File.Copy(Repository.Path("deploy/prometheus/alerts.yaml"), Path.Combine(folder, "alerts.yaml"));
        File.WriteAllText(Path.Combine(folder, "prometheus.yaml"), prometheus.Map(settings.ToJsonString()));
    }
}
