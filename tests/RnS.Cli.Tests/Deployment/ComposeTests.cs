using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace RnS.Cli.Tests.Deployment;

public sealed class ComposeTests
{
    public static TheoryData<string> Secrets => [.. Manifests.ComposeSecrets];

    [Theory]
    [MemberData(nameof(Secrets))]
    public async Task No_secret_has_a_default(string secret)
    {
        var config = await Manifests.ComposeAsync(unset: secret);
        Assert.NotEqual(0, config.ExitCode);
        Assert.Contains("set it to", config.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Ports_are_published_on_loopback_only_and_the_parts_find_each_other()
    {
        var services = await Manifests.ComposeServicesAsync();
        var published = services.SelectMany(service => service.Value.Texts("ports")).ToList();
        Assert.NotEmpty(published);
        Assert.All(published, port => Assert.StartsWith("127.0.0.1:", port, StringComparison.Ordinal));
        Assert.Empty(services["silo"].Items("ports"));

        var mounted = services
            .SelectMany(service => service.Value.Texts("volumes"))
            .Select(volume => volume.Split(':')[0])
            .Where(Path.IsPathRooted);
        Assert.All(mounted, path => Assert.True(Path.Exists(path), path));

        var collector = Read("collector/config.yaml");
        var tempo = Read("tempo/config.yaml");
        string PortOf(JsonNode settings, string path) => settings.Text(path).Split(':')[^1];
        Assert.Equal(
            $"http://collector:{PortOf(collector, "receivers/otlp/protocols/grpc/endpoint")}",
            services["silo"].Text("environment/OTEL_EXPORTER_OTLP_ENDPOINT")
        );
        Assert.Equal(
            $"http://tempo:{PortOf(tempo, "distributor/receivers/otlp/protocols/http/endpoint")}",
            services["collector"].Text("environment/TRACE_STORE")
        );
        Assert.Equal(
            $"collector:{PortOf(collector, "exporters/prometheus/endpoint")}",
            Read("prometheus/prometheus.yaml").Text("scrape_configs/1/static_configs/0/targets/0")
        );
        Assert.Equal(
            [
                $"http://prometheus:{PortOf(services["prometheus"]!, "command/0")}",
                $"http://tempo:{tempo.Text("server/http_listen_port")}",
            ],
            Read("grafana/provisioning/datasources/rns.yaml").Items("datasources").Select(source => source.Text("url"))
        );
        var dashboards = Read("grafana/provisioning/dashboards/rns.yaml").Text("providers/0/options/path");
        Assert.Contains(
            $"{Repository.Path("deploy/grafana/dashboards")}:{dashboards}:ro",
            services["grafana"].Texts("volumes")
        );
    }

    [Fact]
    public void The_images_build_context_holds_all_that_the_projects_take_from_outside_src()
    {
        var admitted = File.ReadLines(Repository.Path(".dockerignore"))
            .Where(line => line.StartsWith('!'))
            .Select(line => line[1..]);
        var taken = Directory
            .GetFiles(Repository.Path("src"), "*.csproj", SearchOption.AllDirectories)
            .SelectMany(project => Regex.Matches(File.ReadAllText(project), @"""\.\./\.\./([^/""]+)"))
            .Select(path => path.Groups[1].Value);
        Assert.Empty(taken.Append("src").Except(admitted));
    }

    [Fact]
    public async Task Promtool_accepts_the_settings_and_passes_the_alerts_tests()
    {
        var folder = Repository.Path("deploy", "prometheus");
        (await TestProcess.RunAsync("promtool", folder, "check", "config", "--syntax-only", "prometheus.yaml")).Expect(
            0
        );
        (await TestProcess.RunAsync("promtool", folder, "test", "rules", "alerts.test.yaml")).Expect(0);

        var fired = Read("prometheus/alerts.test.yaml")
            .Items("tests")
            .SelectMany(test => test.Items("alert_rule_test"))
            .Where(check => check["exp_alerts"] is not null);
        Assert.Empty(
            Read("prometheus/alerts.yaml")
                .Items("groups/0/rules")
                .Select(rule => rule.Text("alert"))
                .Except(fired.Select(check => check.Text("alertname")))
        );
    }

    private static JsonNode Read(string file) => Manifests.Parse(File.ReadAllText(Repository.Path("deploy", file)))[0];
}
