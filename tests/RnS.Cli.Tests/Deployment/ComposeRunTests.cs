using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using RnS.Results;

namespace RnS.Cli.Tests.Deployment;

/// <summary>Follows one cluster through runs and faults, as Prometheus and an OTLP receiver see it.</summary>
public sealed partial class ComposeRunTests : IDisposable
{
    /// <summary>
    /// Each replication takes 10 ms, so that Prometheus sees counts grow. The 2,000th never ends, so no run of it can.
    /// </summary>
    private const string PacedModel = """
        import json, random, sys, time
        for line in sys.stdin:
            request = json.loads(line)
            time.sleep(0.01)
            while request["replication"] >= 2000:
                time.sleep(1)
            value = random.Random(request["seed"]).gauss(0, 1)
            answer = {"error": "broken"} if request["system"] == "broken" else {"value": value}
            print(json.dumps({"id": request["id"], **answer}), flush=True)
        """;

    private readonly ComposeStack _stack = new();

    [Fact]
    public async Task The_dashboards_alerts_traces_and_logs_of_two_silos_tell_the_truth()
    {
        _stack.Install("paced", PacedModel);
        await _stack.StartAsync();
        using var stranger = new SiloApi($"{_stack.Api.BaseAddress}", "not-the-token");
        Assert.Equal(HttpStatusCode.Unauthorized, (await stranger.GetAsync("/metrics")).StatusCode);

        // Equal systems at a tiny delta need more replications than the model will give.
        await _stack.Api.SubmitAsync(
            "endless",
            "{goal: maximize, delta: 1e-6, seed: 1, model: {installed: paced}, systems: [{name: design, count: 8}]}"
        );
        await EveryPanelHasDataAsync();
        await EveryAlertEvaluatesOnSeriesThatExistAsync();
        await EveryMetricIsDocumentedAsync();

        (await _stack.Api.PostAsync("/api/v1/runs/endless/cancel", null)).EnsureSuccessStatusCode();
        var cancelled = await _stack.Api.ResultAsync("endless");
        await _stack.Api.SubmitAsync("short", SiloApi.Builtin);
        var finished = await _stack.Api.ResultAsync("short");
        Assert.Equal((SelectionStatus.Selected, SelectionStatus.Stopped), (finished.Status, cancelled.Status));
        await TestProcess.UntilAsync("the runs' series are gone", async () =>
            await _stack.QueryAsync("""count(rns_runs_active) unless on () {run!=""}""") is [2]
        );
        await TestProcess.UntilAsync($"the counter is {finished.Replications} + {cancelled.Replications}", async () =>
            await _stack.QueryAsync("sum(rns_replications_total)") is [var count]
            && count == finished.Replications + cancelled.Replications
        );
        Assert.Empty(await FiringAsync());

        await _stack.Api.SubmitAsync(
            "failing",
            "{goal: maximize, delta: 1, seed: 1, model: {installed: paced}, systems: [{name: broken}, {name: sound}]}"
        );
        await TestProcess.UntilAsync("the model's alert fires", async () => await FiringAsync() is ["RnsModelFailing"]);
        await OneTraceCrossesBothSilosAndLogsCarryItAsync("endless");

        await _stack["silo"].Process.SignalAsync("KILL");
        await TestProcess.UntilAsync("the lost silo's alert fires", async () =>
            (await FiringAsync()).Contains("RnsSiloLost")
        );
    }

    public void Dispose() => _stack.Dispose();

    [GeneratedRegex(@"\brns_\w+(\{[^}]*\})?")]
    private static partial Regex Selector();

    [GeneratedRegex(@"\Alabel_values\((.+), (\w+)\)\z")]
    private static partial Regex LabelValues();

    /// <summary>Fills in a query's variables, as Grafana would.</summary>
    private static string Fill(string query) =>
        new[]
        {
            ("$job", "rns-cluster"),
            ("$run", "endless"),
            ("$__rate_interval", "5m"),
            ("$__range", "30m"),
        }.Aggregate(query, (text, variable) => text.Replace(variable.Item1, variable.Item2, StringComparison.Ordinal));

    private async Task<string[]> FiringAsync() =>
        [
            .. (await _stack.PrometheusAsync("alerts"))
                .Items("alerts")
                .Where(alert => alert.Text("state") == "firing")
                .Select(alert => alert.Text("labels/alertname")),
        ];

    private async Task EveryPanelHasDataAsync()
    {
        var dashboards = Directory
            .GetFiles(Repository.Path("deploy/grafana/dashboards"))
            .Select(file => JsonNode.Parse(File.ReadAllText(file))!)
            .ToList();
        var panels = dashboards.SelectMany(dashboard => dashboard.Items("panels")).ToList();
        Assert.Equal(2, dashboards.Count);
        Assert.All(panels, panel => Assert.NotEmpty(panel.Items("targets")));
        foreach (var target in panels.SelectMany(panel => panel.Items("targets")))
        {
            await UntilDataAsync(Fill(target.Text("expr")));
        }

        foreach (
            var variable in dashboards
                .SelectMany(dashboard => dashboard.Items("templating/list"))
                .Where(variable => variable.Text("type") == "query")
        )
        {
            var query = LabelValues().Match(Fill(variable.Text("query")));
            var offered = await _stack.PrometheusAsync(
                $"label/{query.Groups[2]}/values?match[]={Uri.EscapeDataString(query.Groups[1].Value)}"
            );
            Assert.Equal(Fill($"${variable.Text("name")}"), Assert.Single(offered.AsArray())!.ToString());
        }
    }

    /// <summary>A rule on a misspelled series would evaluate too, and never fire.</summary>
    private async Task EveryAlertEvaluatesOnSeriesThatExistAsync()
    {
        var rules = (await _stack.PrometheusAsync("rules")).Items("groups/0/rules");
        Assert.NotEmpty(rules);
        foreach (var rule in rules)
        {
            Assert.Equal("ok", rule.Text("health"));
            foreach (Match selector in Selector().Matches(rule.Text("query")))
            {
                await UntilDataAsync(selector.Value);
            }
        }
    }

    private async Task EveryMetricIsDocumentedAsync()
    {
        var served = (await _stack.PrometheusAsync("label/__name__/values"))
            .AsArray()
            .Select(name => name!.ToString())
            .Where(name =>
                name.StartsWith("rns_", StringComparison.Ordinal)
                && !name.EndsWith("_created", StringComparison.Ordinal)
            )
            .Select(name => Regex.Replace(name, "_(bucket|count|sum)$", ""));
        var documented = Selector()
            .Matches(await File.ReadAllTextAsync(Repository.Path("docs/telemetry.md")))
            .Select(name => name.Value);
        Assert.Equal(served.Distinct().Order(), documented.Distinct().Order());
    }

    private async Task OneTraceCrossesBothSilosAndLogsCarryItAsync(string run)
    {
        List<Received> spans = [];
        List<Received> logs = [];
        Received? root = null;
        await TestProcess.UntilAsync("the trace and the logs have arrived", async () =>
        {
            spans = await _stack.Receiver.SpansAsync();
            logs = (await _stack.Receiver.LogsAsync()).FindAll(log => log.Attributes.GetValueOrDefault("Run") == run);
            root = spans.Find(span => span.Text == "run" && span.Attributes["rns.run"] == run);
            return root is not null
                && logs.Count >= 2
                && spans.Exists(span =>
                    span.Trace == root.Trace && span.Text == "order" && span.Instance != root.Instance
                );
        });

        var rounds = spans.FindAll(span => span.Parent == root!.Span);
        Assert.All(rounds, round => Assert.Equal(("round", root!.Instance), (round.Text, round.Instance)));
        Assert.All(spans.FindAll(span => span.Trace == root!.Trace && span.Text == "order"), order =>
            Assert.Contains(rounds, round => round.Span == order.Parent)
        );
        Assert.All(logs, log => Assert.Equal(root!.Trace, log.Trace));
    }

    private Task UntilDataAsync(string query) =>
        TestProcess.UntilAsync($"{query} has data", async () => (await _stack.QueryAsync(query)).Length > 0);
}
