using CsCheck;
using RnS.Hosting.Telemetry;

namespace RnS.Hosting.Tests.Telemetry;

public sealed class TelemetrySettingsTests
{
    private const string Endpoint = "EXPORTER_OTLP_ENDPOINT=http://collector:4317";

    private readonly List<string> _warnings = [];

    [Theory]
    [InlineData(false, "")]
    [InlineData(false, "", "SERVICE_NAME=mine", "EXPORTER_OTLP_ENDPOINT= ")]
    [InlineData(false, "metrics traces logs", Endpoint)]
    [InlineData(false, "", Endpoint, "METRICS_EXPORTER=prometheus", "SDK_DISABLED=TRUE")]
    [InlineData(false, "metrics logs", Endpoint, "TRACES_EXPORTER=none", "SDK_DISABLED=false")]
    [InlineData(false, "traces", "EXPORTER_OTLP_TRACES_ENDPOINT=http://collector:4318/v1/traces")]
    [InlineData(false, "logs", "LOGS_EXPORTER=otlp")]
    [InlineData(false, "scraped", "METRICS_EXPORTER=prometheus")]
    [InlineData(false, "scraped metrics traces logs", Endpoint, "METRICS_EXPORTER=OTLP, Prometheus")]
    [InlineData(true, "scraped")]
    [InlineData(true, "", "SDK_DISABLED=true")]
    [InlineData(true, "scraped metrics traces logs", Endpoint)]
    [InlineData(true, "scraped traces logs", Endpoint, "METRICS_EXPORTER=prometheus")]
    [InlineData(true, "metrics traces logs", Endpoint, "METRICS_EXPORTER=otlp")]
    public void The_variables_choose_the_exporters(bool isSilo, string expected, params string[] variables)
    {
        Assert.Equal(expected, Chosen(Read(isSilo, variables)));
        Assert.Empty(_warnings);
    }

    [Theory]
    [InlineData("EXPORTER_OTLP_LOGS_ENDPOINT=user:hunter2@collector:4317", "metrics traces")]
    [InlineData("EXPORTER_OTLP_TRACES_PROTOCOL=http/json", "metrics logs")]
    [InlineData("METRICS_EXPORTER=console", "traces logs")]
    [InlineData("TRACES_EXPORTER=zipkin,otlp", "metrics traces logs")]
    [InlineData("EXPORTER_PROMETHEUS_PORT=65536", "traces logs", "METRICS_EXPORTER=prometheus")]
    [InlineData("EXPORTER_PROMETHEUS_HOST=example", "traces logs", "METRICS_EXPORTER=prometheus")]
    public void A_bad_variable_is_named_and_costs_only_its_signal(string bad, string expected, params string[] others)
    {
        Assert.Equal(expected, Chosen(Read(false, [Endpoint, bad, .. others])));
        Assert.Contains($"OTEL_{bad.Split('=')[0]}", Assert.Single(_warnings), StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", _warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void An_embedded_run_is_scraped_on_loopback_unless_told_otherwise()
    {
        Assert.Equal("127.0.0.1:9464", $"{Read(false, "METRICS_EXPORTER=prometheus").OwnEndpoint}");
        Assert.Equal(
            "[::1]:9000",
            Read(false, "METRICS_EXPORTER=prometheus", "EXPORTER_PROMETHEUS_HOST=::1", "EXPORTER_PROMETHEUS_PORT=9000")
                .OwnEndpoint?.ToString()
        );
        Assert.Null(Read(true, "METRICS_EXPORTER=prometheus").OwnEndpoint);
    }

    [Fact]
    public void A_signals_own_headers_go_to_its_endpoint_alone()
    {
        var settings = Read(false, Endpoint, "EXPORTER_OTLP_HEADERS=key=all", "EXPORTER_OTLP_LOGS_HEADERS=key=logs");
        Assert.Equal(
            ["key=all", "key=all", "key=logs"],
            new[] { settings.Metrics, settings.Traces, settings.Logs }.Select(target =>
                target!.Variables["OTEL_EXPORTER_OTLP_HEADERS"]
            )
        );
    }

    [Fact]
    public void Any_text_for_an_endpoint_is_either_taken_or_warned_of() =>
        Gen.Select(Gen.OneOf("x", "/", "http:", "http://", "https://a"), Gen.String[Gen.Char["ab:/[]@.1 %é"], 0, 8])
            .Sample(
                (start, rest) =>
                {
                    _warnings.Clear();
                    var endpoint = Read(false, $"EXPORTER_OTLP_LOGS_ENDPOINT={start}{rest}").Logs?.Endpoint;
                    return endpoint is null ? _warnings.Count == 1 : _warnings.Count == 0 && endpoint.Host.Length > 0;
                },
                seed: "0000000000aa",
                iter: 500,
                threads: 1
            );

    private static string Chosen(TelemetrySettings settings) =>
        string.Join(
            ' ',
            new[]
            {
                (settings.IsScraped, "scraped"),
                (settings.Metrics is not null, "metrics"),
                (settings.Traces is not null, "traces"),
                (settings.Logs is not null, "logs"),
            }
                .Where(signal => signal.Item1)
                .Select(signal => signal.Item2)
        );

    private TelemetrySettings Read(bool isSilo, params string[] variables) =>
        ObservedRun.Settings(isSilo, _warnings.Add, TimeSpan.Zero, variables);
}
