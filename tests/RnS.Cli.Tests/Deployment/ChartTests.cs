using System.Text.Json;
using System.Text.Json.Nodes;

namespace RnS.Cli.Tests.Deployment;

public sealed class ChartTests
{
    private static readonly string[] Bare =
    [
        "--set",
        "redis.external.address=cache:6380,redis.external.passwordSecret=cache,redis.external.caSecret=ca,"
            + "networkPolicy.enabled=false,disruptionBudget.enabled=false",
    ];

    public static TheoryData<string[], string> Choices =>
        new()
        {
            { [], "Deployment NetworkPolicy NetworkPolicy PodDisruptionBudget Secret Service Service StatefulSet" },
            { Bare, "Deployment Secret Service" },
            {
                Manifests.EveryOption,
                "ConfigMap ConfigMap Deployment Deployment HorizontalPodAutoscaler NetworkPolicy NetworkPolicy "
                    + "NetworkPolicy PodDisruptionBudget PodMonitor PrometheusRule "
                    + "Service Service Service StatefulSet"
            },
        };

    [Theory]
    [MemberData(nameof(Choices))]
    public async Task The_chart_lints_and_renders_objects_that_fit_their_schemas_and_each_other(
        string[] values,
        string kinds
    )
    {
        (await Manifests.HelmAsync(["lint", "--strict", "helm", .. values])).Expect(0);
        var objects = await Manifests.ChartAsync(values);

        Assert.Equal(
            kinds,
            string.Join(' ', objects.Select(found => found.Text("kind")).Order(StringComparer.Ordinal))
        );
        Assert.Equal("", await SchemaFaultsAsync(JsonSerializer.Serialize(objects)));

        // Every selector picks the pods of exactly one workload, and every port that it names is theirs.
        var pods = objects.Select(found => found.At("spec/template")).OfType<JsonNode>().ToList();
        foreach (var found in objects)
        {
            if (
                (
                    found.At("spec/selector/matchLabels")
                    ?? found.At("spec/podSelector/matchLabels")
                    ?? found.At("spec/selector")
                )
                is JsonObject selector
            )
            {
                var pod = Assert.Single(pods, pod =>
                    selector.All(label => JsonNode.DeepEquals(label.Value, pod.At("metadata/labels")![label.Key]))
                );
                var named = found
                    .Items("spec/ports")
                    .Select(port => port.Text("targetPort"))
                    .Concat(found.Items("spec/ingress").Select(rule => rule.Text("ports/0/port")))
                    .Concat(found.Items("spec/podMetricsEndpoints").Select(endpoint => endpoint.Text("port")));
                Assert.Empty(
                    named.Except(
                        pod.Items("spec/containers/0/ports")
                            .SelectMany(port => new[] { port.Text("name"), port.Text("containerPort") })
                    )
                );
                Assert.Equal("true", pod.Text("spec/securityContext/runAsNonRoot"));
            }
        }
    }

    [Fact]
    public async Task The_schema_check_finds_a_misspelled_field_and_a_wrong_type()
    {
        var faults = await SchemaFaultsAsync(
            JsonSerializer
                .Serialize(await Manifests.ChartAsync(Manifests.EveryOption))
                .Replace("readinessProbe", "readynessProbe", StringComparison.Ordinal)
                .Replace("serverName", "servername", StringComparison.Ordinal)
                .Replace("\"maxReplicas\":16", "\"maxReplicas\":\"16\"", StringComparison.Ordinal)
        );

        Assert.All(["readynessProbe is not in", "servername is not in", "maxReplicas must be integer"], fault =>
            Assert.Contains(fault, faults, StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("replica=3", "replica")]
    [InlineData("workers=0", "workers")]
    [InlineData("redis.external.address=redis://cache", "address")]
    [InlineData("tls.mutual=true", "tls.secret")]
    [InlineData("redis.external.passwordSecret=cache", "redis.external.address")]
    [InlineData("telemetry.collector.enabled=true", "traceStore")]
    [InlineData("autoscaling.enabled=true,autoscaling.minReplicas=17", "maxReplicas")]
    public async Task A_bad_value_is_refused_by_name(string value, string name) =>
        Assert.Contains(
            name,
            (await Manifests.HelmAsync("template", "helm", "--set", value)).Expect(1).Error.Split("Error:")[1],
            StringComparison.Ordinal
        );

    [Fact]
    public async Task The_packaged_chart_holds_the_very_files_of_the_deploy_folder()
    {
        using var folder = new TempFolder();
        (await Manifests.HelmAsync("package", "helm", "--destination", folder.Root)).Expect(0);
        var objects = Manifests.Parse(
            (
                await Manifests.HelmAsync([
                    "template",
                    "lab",
                    Directory.GetFiles(folder.Root).Single(),
                    .. Manifests.EveryOption,
                ])
            )
                .Expect(0)
                .Output
        );

        Assert.True(
            JsonNode.DeepEquals(
                Manifests.Parse(File.ReadAllText(Repository.Path("deploy/prometheus/alerts.yaml")))[0],
                objects.Find("PrometheusRule", "lab-rns-rules").At("spec")
            )
        );
        Assert.Equal(
            File.ReadAllText(Repository.Path("deploy/collector/config.yaml")),
            objects.Find("ConfigMap", "lab-rns-collector").Text("data/collector.yaml")
        );
        Assert.Equal(
            Directory.GetFiles(Repository.Path("deploy/grafana/dashboards")).Order().Select(File.ReadAllText),
            objects
                .Find("ConfigMap", "lab-rns-dashboards")
                .At("data")!
                .AsObject()
                .Select(file => file.Value!.ToString())
        );
    }

    [Fact]
    public async Task Each_install_draws_its_own_secrets()
    {
        var renders = await Task.WhenAll(Manifests.ChartAsync(), Manifests.ChartAsync());
        Assert.Equal(
            4,
            renders
                .SelectMany(objects => objects.Find("Secret", "lab-rns").At("data")!.AsObject())
                .Select(secret => secret.Value!.ToString())
                .Distinct()
                .Count()
        );
    }

    [Fact]
    public async Task With_no_peer_named_only_silos_reach_silos()
    {
        var rule = Assert.Single(
            (await Manifests.ChartAsync("--set-json", "networkPolicy.httpFrom=[]"))
                .Find("NetworkPolicy", "lab-rns")
                .Items("spec/ingress")
        );
        Assert.Equal(
            ("11111", "silo"),
            (
                rule.Text("ports/0/port"),
                Assert.Single(rule.Items("from")).At("podSelector/matchLabels")![
                    "app.kubernetes.io/component"
                ]!.ToString()
            )
        );
    }

    [Fact]
    public async Task The_longest_names_still_fit_and_stay_apart()
    {
        async Task<List<JsonNode>> RenderAsync(char last) =>
            Manifests.Parse(
                (
                    await Manifests.HelmAsync(
                        "template",
                        new string('a', 52) + last,
                        "helm",
                        "--namespace",
                        new string('n', 63)
                    )
                )
                    .Expect(0)
                    .Output
            );
        var objects = (await RenderAsync('x')).Concat(await RenderAsync('y')).ToList();

        Assert.All(objects, found => Assert.InRange(found.Text("metadata/name").Length, 1, 52));
        Assert.Distinct(objects.Select(found => (found.Text("kind"), found.Text("metadata/name"))));
        var clusters = objects
            .SelectMany(found => found.Texts("spec/template/spec/containers/0/args"))
            .Where(argument => argument.StartsWith("--cluster=", StringComparison.Ordinal));
        Assert.Equal(2, clusters.Distinct().Count(argument => Hosting.RunIds.IsValid(argument.Split('=')[1])));
    }

    private static async Task<string> SchemaFaultsAsync(string objects)
    {
        using var folder = new TempFolder();
        return (
            await TestProcess.RunAsync(
                "node",
                folder.Root,
                Manifests.Beside("check-objects.mjs"),
                InstalledTools.Schemas,
                folder.Write("objects.json", objects)
            )
        )
            .Expect(0)
            .Output;
    }
}
