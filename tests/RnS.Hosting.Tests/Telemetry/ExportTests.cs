using System.Net;
using System.Net.Sockets;
using RnS.Results;
using RnS.Testing.Clusters;

namespace RnS.Hosting.Tests.Telemetry;

public sealed class ExportTests
{
    private const string Http = "EXPORTER_OTLP_PROTOCOL=http/protobuf";

    /// <summary>
    /// The periodic export of metrics is put off beyond the hang guard, so only the export at the end can deliver them.
    /// </summary>
    [Theory]
    [InlineData("grpc")]
    [InlineData("http")]
    [InlineData("each signal its own")]
    public async Task A_short_runs_counts_trace_and_logs_all_reach_a_real_receiver(string transport)
    {
        using var receiver = await OtlpReceiver.StartAsync();
        string[] variables = transport switch
        {
            "grpc" => [$"EXPORTER_OTLP_ENDPOINT={receiver.GrpcUrl}"],
            "http" => [$"EXPORTER_OTLP_ENDPOINT={receiver.HttpUrl}", Http],
            _ =>
            [
                Http,
                $"EXPORTER_OTLP_METRICS_ENDPOINT={receiver.HttpUrl}/v1/metrics",
                $"EXPORTER_OTLP_LOGS_ENDPOINT={receiver.HttpUrl}/v1/logs",
                $"EXPORTER_OTLP_TRACES_ENDPOINT={receiver.GrpcUrl}",
                "EXPORTER_OTLP_TRACES_PROTOCOL=grpc",
            ],
        };
        var (result, warnings) = await RunAsync([
            .. variables,
            "METRIC_EXPORT_INTERVAL=3600000",
            "EXPORTER_OTLP_TIMEOUT=300000",
            "SERVICE_NAME=study",
        ]);
        Assert.Empty(warnings);

        var metrics = (await receiver.MetricsAsync()).FindAll(metric =>
            metric.Name.StartsWith("rns.", StringComparison.Ordinal)
        );
        Assert.Equal(result.Replications, metrics.Single(metric => metric.Name == "rns.replications").Value);
        Assert.Equal(result.Rounds, metrics.Single(metric => metric.Name == "rns.round.duration").Value);
        Assert.All(metrics, metric =>
            Assert.True(metric.Unit.Length > 0 && metric.Description.Length > 0, metric.Name)
        );

        // A process's spans all come from one source, so those of other tests' runs arrive too.
        var logs = await receiver.LogsAsync();
        var spans = (await receiver.SpansAsync()).FindAll(span => span.Trace == logs[0].Trace);
        var root = Assert.Single(spans, span => span.Text == "run");
        Assert.Equal(
            ("study", ObservedRun.Id, "selected"),
            (root.Attributes["service.name"], root.Attributes["rns.run"], root.Attributes["rns.state"])
        );
        Assert.Equal(2, logs.Count);
        Assert.All(logs, log =>
            Assert.Equal((ObservedRun.Id, root.Trace, root.Span), (log.Attributes["Run"], log.Trace, log.Span))
        );
        Assert.Equal(result.Rounds, spans.Count(span => span.Text == "round" && span.Parent == root.Span));
        Assert.InRange(spans.Count(span => span.Text == "order"), 1, result.Rounds);
    }

    [Fact]
    public async Task A_collector_that_is_down_is_warned_of_and_changes_nothing()
    {
        // The port is held, but nothing listens on it.
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        await using var run = await ObservedRun.StartAsync(
            isSilo: false,
            $"EXPORTER_OTLP_ENDPOINT=http://{closed.LocalEndPoint}"
        );

        Assert.Equal((await RunAsync()).Result.Answer(), (await run.FinishAsync()).Answer());
        await TestProcess.UntilAsync("there is a warning", () => !run.Warnings.IsEmpty);
        Assert.Contains("OTEL_EXPORTER_OTLP_ENDPOINT", Assert.Single(run.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_variable_that_the_SDK_refuses_costs_only_its_signal()
    {
        using var receiver = await OtlpReceiver.StartAsync();
        var (result, warnings) = await RunAsync(
            $"EXPORTER_OTLP_ENDPOINT={receiver.GrpcUrl}",
            "EXPORTER_OTLP_TIMEOUT=300000",
            "EXPORTER_OTLP_TRACES_HEADERS=hunter2"
        );

        Assert.StartsWith("No traces are exported", Assert.Single(warnings), StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", warnings[0], StringComparison.Ordinal);
        Assert.Equal(
            result.Replications,
            (await receiver.MetricsAsync()).Single(metric => metric.Name == "rns.replications").Value
        );
    }

    [Fact]
    public async Task A_run_goes_on_if_its_port_for_metrics_is_taken()
    {
        using var holder = new TcpListener(IPAddress.Loopback, 0);
        holder.Start();
        var (result, warnings) = await RunAsync(
            "METRICS_EXPORTER=prometheus",
            $"EXPORTER_PROMETHEUS_PORT={((IPEndPoint)holder.LocalEndpoint).Port}"
        );

        Assert.Equal(SelectionStatus.Selected, result.Status);
        Assert.Contains(
            $"Cannot listen for HTTP on {holder.LocalEndpoint}",
            Assert.Single(warnings),
            StringComparison.Ordinal
        );
    }

    private static async Task<(SelectionResult Result, string[] Warnings)> RunAsync(params string[] variables)
    {
        var run = await ObservedRun.StartAsync(isSilo: false, variables);
        SelectionResult result;
        await using (run)
        {
            result = await run.FinishAsync();
        }

        return (result, [.. run.Warnings]);
    }
}
