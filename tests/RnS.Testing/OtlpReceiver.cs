using System.Net.Http.Json;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace RnS.Testing;

/// <summary>A span or a log record. <see cref="Attributes"/> holds its resource's too.</summary>
/// <param name="Text">A span's name, or a record's message.</param>
/// <param name="Trace">The trace's id.</param>
/// <param name="Span">The span's id.</param>
/// <param name="Parent">The id of a span's parent.</param>
/// <param name="Attributes">Values of every type, as text.</param>
internal sealed record Received(
    string Text,
    string? Trace,
    string? Span,
    string? Parent,
    Dictionary<string, string> Attributes
)
{
    public string Instance => Attributes["service.instance.id"];
}

/// <summary>The latest value of one series; for a histogram, its count.</summary>
internal sealed record ReceivedMetric(string Name, string Unit, string Description, double Value);

/// <summary>A real OTLP receiver on loopback: the Aspire dashboard.</summary>
internal sealed class OtlpReceiver : IDisposable
{
    /// <summary>Its API serves no metrics, so they are read from its database.</summary>
    private const string MetricsScript = """
        import glob, json, sqlite3
        path = glob.glob("data/runs/*/dashboard.db")[0]
        database = sqlite3.connect(f"file:{path}?mode=ro", uri=True, timeout=60)
        rows = database.execute('''
            select instrument_name, unit, description,
                coalesce(integer_value, double_value, histogram_count), max(point_id)
            from telemetry_metric_instruments
            join telemetry_metric_dimensions using (instrument_id)
            join telemetry_metric_points using (dimension_id)
            group by dimension_id''')
        print(json.dumps([dict(zip(["Name", "Unit", "Description", "Value"], row)) for row in rows]))
        """;

    private const string AnyPort = "http://127.0.0.1:0";

    private readonly TempFolder _folder = new();
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
    private readonly TestProcess _process;

    private OtlpReceiver() =>
        _process = new(
            InstalledTools.Receiver,
            [],
            Path.GetDirectoryName(InstalledTools.Receiver),
            new Dictionary<string, string>
            {
                ["HOME"] = _folder.Root,
                ["ASPNETCORE_URLS"] = AnyPort,
                ["ASPIRE_DASHBOARD_OTLP_ENDPOINT_URL"] = AnyPort,
                ["ASPIRE_DASHBOARD_OTLP_HTTP_ENDPOINT_URL"] = AnyPort,
                ["ASPIRE_DASHBOARD_API_ENABLED"] = "true",
                ["ASPIRE_DASHBOARD_UNSECURED_ALLOW_ANONYMOUS"] = "true",
                ["ASPIRE_DASHBOARD_PERSISTENCE_MODE"] = "Run",
                ["ASPIRE_DASHBOARD_DATA_DIRECTORY"] = _folder["data"],
            }
        );

    public string GrpcUrl => Url("OTLP/gRPC");

    public string HttpUrl => Url("OTLP/HTTP");

    public static async Task<OtlpReceiver> StartAsync()
    {
        var receiver = new OtlpReceiver();
        await receiver._process.UntilPrintedAsync("OTLP/HTTP listening on: ");
        return receiver;
    }

    public Task<List<Received>> SpansAsync() => ReadAsync("spans", "Spans", "spans");

    public Task<List<Received>> LogsAsync() => ReadAsync("logs", "Logs", "logRecords");

    public async Task<List<ReceivedMetric>> MetricsAsync() =>
        (await TestProcess.RunAsync(Programs.Python, _folder.Root, "-c", MetricsScript))
            .Expect(0)
            .Json.Deserialize<List<ReceivedMetric>>()!;

    public void Dispose()
    {
        _process.Dispose();
        _http.Dispose();
        _folder.Dispose();
    }

    private static JsonElement[] Items(JsonElement owner, string name) =>
        owner.TryGetProperty(name, out var list) ? [.. list.EnumerateArray()] : [];

    private static string? Text(JsonElement owner, string name) =>
        owner.TryGetProperty(name, out var text) ? text.GetString() : null;

    private string Url(string label) => Regex.Match(_process.Output, $@"{label} listening on: (\S+)\n").Groups[1].Value;

    private async Task<List<Received>> ReadAsync(string route, string signal, string records)
    {
        var data = (
            await _http.GetFromJsonAsync<JsonElement>($"{Url("Now")}/api/telemetry/{route}?limit=10000")
        ).GetProperty("data");
        return
        [
            .. from resource in Items(data, $"resource{signal}")
            from scope in Items(resource, $"scope{signal}")
            from item in Items(scope, records)
            let attributes = Items(item, "attributes").Concat(Items(resource.GetProperty("resource"), "attributes"))
            select new Received(
                Text(item, "name") ?? Text(item.GetProperty("body"), "stringValue")!,
                Text(item, "traceId"),
                Text(item, "spanId"),
                Text(item, "parentSpanId"),
                attributes.ToDictionary(
                    pair => Text(pair, "key")!,
                    pair => Text(pair.GetProperty("value"), "stringValue") ?? ""
                )
            ),
        ];
    }
}
