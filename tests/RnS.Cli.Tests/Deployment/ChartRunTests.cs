using System.Text;
using System.Text.Json.Nodes;
using RnS.Testing.Clusters;

namespace RnS.Cli.Tests.Deployment;

/// <summary>Real silos and a real Redis, started as the chart's pods would be.</summary>
public sealed class ChartRunTests : IDisposable
{
    private readonly TempFolder _secrets = new();
    private readonly List<Container> _containers = [];
    private readonly Dictionary<string, string> _network = [];

    [Fact]
    public async Task The_default_chart_runs_an_experiment()
    {
        var objects = await Manifests.ChartAsync();
        await StartRedisAsync(objects);
        await RunAsync(objects, silos: 1, SiloApi.Builtin);
    }

    [Fact]
    public async Task With_every_option_two_silos_run_a_mounted_model_over_mutual_TLS_and_export_metrics()
    {
        var objects = await Manifests.ChartAsync(Manifests.EveryOption);
        var certificates = Certificates.Issue(_secrets, "certificate");
        File.Move(certificates.Certificate, _secrets["certificate/tls.crt"]);
        File.Move(certificates.Key, _secrets["certificate/tls.key"]);
        File.Move(certificates.Authority, _secrets["certificate/ca.crt"]);
        _secrets.Write("own/token", "a-token");
        _secrets.Write("own/redis-password", "a password");
        using var receiver = await OtlpReceiver.StartAsync();
        Expose(objects.Find("Service", "lab-rns-collector")!, new Uri(receiver.GrpcUrl).Authority);
        await StartRedisAsync(objects);

        await RunAsync(objects, silos: 2, SiloApi.Queue, replications =>
            TestProcess.UntilAsync("the receiver has both silos' counts", async () =>
                (await receiver.MetricsAsync()).FindAll(metric => metric.Name == "rns.replications")
                    is [var one, var other]
                && one.Value + other.Value == replications
            )
        );
    }

    [Fact]
    public async Task A_silo_joins_an_external_Redis_with_its_password_over_TLS()
    {
        var certificates = Certificates.Issue(_secrets, "ca");
        File.Move(certificates.Authority, _secrets["ca/ca.crt"]);
        _secrets.Write("cache/password", "theirs");
        using var redis = await RedisServer.StartAsync(port =>
            [
                "--port",
                "0",
                "--tls-port",
                $"{port}",
                "--tls-cert-file",
                certificates.Certificate,
                "--tls-key-file",
                certificates.Key,
                "--tls-auth-clients",
                "no",
                "--requirepass",
                "theirs",
            ]
        );
        _network["cache:6380"] = redis.Address;

        await RunAsync(
            await Manifests.ChartAsync(
                "--set",
                "redis.external.address=cache:6380,redis.external.passwordSecret=cache,redis.external.caSecret=ca"
            ),
            silos: 1,
            SiloApi.Builtin
        );
    }

    public void Dispose()
    {
        _containers.ForEach(container => container.Dispose());
        _secrets.Dispose();
    }

    private void Expose(JsonNode service, string address) =>
        _network[$"{service.Text("metadata/name")}:{service.Text("spec/ports/0/port")}"] = address;

    private async Task StartRedisAsync(List<JsonNode> objects)
    {
        var pod = objects.Find("StatefulSet", "lab-rns-redis").At("spec/template/spec")!;
        var redis = Start(objects, pod);
        Expose(
            objects.Find("Service", "lab-rns-redis")!,
            redis.Address(pod.Text("containers/0/ports/0/containerPort"))
        );
        await redis.UntilAsync("Redis is ready", () =>
            redis.SucceedsAsync(pod.Texts("containers/0/readinessProbe/exec/command"))
        );
    }

    /// <summary>Waits on the pods' own probes, runs an experiment, and stops them as Kubernetes would.</summary>
    private async Task RunAsync(List<JsonNode> objects, int silos, string experiment, Func<long, Task>? afterRun = null)
    {
        var pod = objects.Find("Deployment", "lab-rns").At("spec/template/spec")!;
        var spec = pod.At("containers/0")!;
        var started = Enumerable.Range(0, silos).Select(_ => Start(objects, pod)).ToList();
        SiloApi Connect(Container silo, JsonNode? probe, string token)
        {
            var port = spec.Items("ports").Single(named => named.Text("name") == probe.Text("port"));
            var authority = probe.Text("scheme") == "HTTPS" ? _secrets["certificate/ca.crt"] : null;
            return new($"{probe.Text("scheme")}://{silo.Address(port.Text("containerPort"))}", token, authority);
        }

        foreach (
            var (silo, kind) in started.SelectMany(silo =>
                new[] { (silo, "startupProbe"), (silo, "readinessProbe"), (silo, "livenessProbe") }
            )
        )
        {
            var probe = spec.At($"{kind}/httpGet");
            using var kubelet = Connect(silo, probe, token: "none");
            await silo.UntilAsync($"the {kind} passes", async () =>
                (await kubelet.GetAsync(probe.Text("path"))).IsSuccessStatusCode
            );
        }

        using var api = Connect(started[0], spec.At("readinessProbe/httpGet"), Variables(objects, spec)["RNS_TOKEN"]);
        await api.SubmitAsync("check", experiment);
        var result = await api.ResultAsync("check");
        Assert.Equal("right", Assert.Single(result.Selected).Name);
        var metrics = await api.GetStringAsync("/metrics");
        Assert.Contains($"\nrns_silos_active{{}} {silos}\n", metrics, StringComparison.Ordinal);
        Assert.Contains($"--workers={metrics.Split("\nrns_slots_capacity{} ")[1].Split('\n')[0]}", spec.Texts("args"));
        if (afterRun is not null)
        {
            await afterRun(result.Replications);
        }

        foreach (var silo in started)
        {
            await silo.Process.SignalAsync("TERM");
            (await silo.Process.FinishAsync()).Expect(0);
        }
    }

    private Container Start(List<JsonNode> objects, JsonNode pod)
    {
        var spec = pod.At("containers/0")!;
        var variables = Variables(objects, spec);
        var command = spec.Texts("command")
            .Concat(spec.Texts("args"))
            .Select(word =>
                variables.Aggregate(word, (text, variable) =>
                    text.Replace($"$({variable.Key})", variable.Value, StringComparison.Ordinal)
                )
            );
        var container = new Container(
            [.. command],
            variables,
            [.. spec.Items("ports").Select(port => port.Text("containerPort"))]
        );
        _containers.Add(container);
        foreach (var mount in spec.Items("volumeMounts"))
        {
            var volume = pod.Items("volumes").SingleOrDefault(volume => volume.Text("name") == mount.Text("name"));
            container.Mount(mount.Text("mountPath"), FolderOf(volume));
        }

        container.Start(_network);
        return container;
    }

    /// <summary>The folder that stands in for a volume, or null for one that starts empty.</summary>
    private string? FolderOf(JsonNode? volume)
    {
        if (volume.At("secret") is { } secret)
        {
            return _secrets[secret.Text("secretName")];
        }

        return volume.At("persistentVolumeClaim") is null ? null : Repository.Path("deploy", "models");
    }

    private Dictionary<string, string> Variables(List<JsonNode> objects, JsonNode spec) =>
        spec.Items("env")
            .ToDictionary(
                variable => variable.Text("name"),
                variable =>
                    (
                        variable.At("valueFrom/secretKeyRef"),
                        variable.At("valueFrom/fieldRef/fieldPath")?.ToString()
                    ) switch
                    {
                        ({ } key, _) when objects.Find("Secret", key.Text("name")) is { } own =>
                            Encoding.UTF8.GetString(Convert.FromBase64String(own.Text($"data/{key.Text("key")}"))),
                        ({ } key, _) => File.ReadAllText(_secrets[$"{key.Text("name")}/{key.Text("key")}"]),
                        (_, "status.podIP") => "127.0.0.1",
                        _ => variable.Text("value"),
                    }
            );
}
