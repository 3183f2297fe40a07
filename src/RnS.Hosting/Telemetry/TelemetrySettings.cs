using System.Collections;
using System.Globalization;
using System.Net;

namespace RnS.Hosting.Telemetry;

/// <summary>One signal's OTLP export. Its own variables, such as its headers, stand in <see cref="Variables"/> under the general names.</summary>
/// <param name="Variables">What the SDK reads.</param>
/// <param name="Endpoint">The signal's own endpoint, to which no path is added.</param>
internal sealed record OtlpTarget(Dictionary<string, string?> Variables, Uri? Endpoint);

/// <summary>
/// What the standard <c>OTEL_*</c> variables ask for. It uses no OpenTelemetry type, so a run that asks for nothing loads nothing.
/// A variable that cannot be used costs a warning and its signal, never the run: it may be meant for another program.
/// </summary>
internal sealed class TelemetrySettings
{
    private const string Otlp = "OTEL_EXPORTER_OTLP_",
        ScrapeHost = "OTEL_EXPORTER_PROMETHEUS_HOST",
        ScrapePort = "OTEL_EXPORTER_PROMETHEUS_PORT";
    private const ushort DefaultScrapePort = 9464;

    /// <summary>Takes the variables of a silo, whose web server has <c>/metrics</c> unless told not to, or of an embedded run.</summary>
    public TelemetrySettings(IEnumerable<KeyValuePair<string, string>> variables, bool isSilo, Action<string> warn)
    {
        Warn = warn;
        Variables = variables
            .Where(variable => !string.IsNullOrWhiteSpace(variable.Value))
            .ToDictionary(variable => variable.Key, string? (variable) => variable.Value.Trim());
        if (string.Equals(Read("OTEL_SDK_DISABLED"), "true", StringComparison.OrdinalIgnoreCase))
        {
            return;
        }

        var metrics = Exporters("METRICS", "otlp", "prometheus");
        (Metrics, Traces, Logs) = (
            Target("METRICS", metrics),
            Target("TRACES", Exporters("TRACES", "otlp")),
            Target("LOGS", Exporters("LOGS", "otlp"))
        );
        var scraped = metrics?.Contains("prometheus") ?? isSilo;
        OwnEndpoint = scraped && !isSilo ? ReadScrapeEndpoint() : null;
        IsScraped = scraped && (isSilo || OwnEndpoint is not null);
    }

    public Dictionary<string, string?> Variables { get; }

    public Action<string> Warn { get; }

    public OtlpTarget? Metrics { get; }

    public OtlpTarget? Traces { get; }

    public OtlpTarget? Logs { get; }

    public bool IsScraped { get; }

    /// <summary>Where an embedded run, which has no web server otherwise, serves <c>/metrics</c>.</summary>
    public IPEndPoint? OwnEndpoint { get; }

    /// <summary>How long the last export may hold up the end of the process.</summary>
    public TimeSpan Grace { get; init; } = TimeSpan.FromSeconds(1);

    public bool IsOn => IsScraped || (Metrics ?? Traces ?? Logs) is not null;

    /// <summary>This process's settings, or null for an embedded run with no <c>OTEL_*</c> variable.</summary>
    public static TelemetrySettings? FromEnvironment(bool isSilo)
    {
        var variables = new Dictionary<string, string>();
        foreach (DictionaryEntry variable in Environment.GetEnvironmentVariables())
        {
            if (
                variable is { Key: string name, Value: string value }
                && name.StartsWith("OTEL_", StringComparison.Ordinal)
            )
            {
                variables[name] = value;
            }
        }

        return isSilo || variables.Count > 0
            ? new(variables, isSilo, warning => Console.Error.WriteLine($"rns: {warning}"))
            : null;
    }

    private string? Read(string name) => Variables.GetValueOrDefault(name);

    /// <summary>The exporters named for a signal, or null if it is left to the default.</summary>
    private string[]? Exporters(string signal, params string[] offered)
    {
        var name = $"OTEL_{signal}_EXPORTER";
        var named = Read(name)
            ?.ToLowerInvariant()
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        if (named?.Except([.. offered, "none"]).Any() == true)
        {
            Warn($"{name} may name {string.Join(", ", offered)} or none. Any other exporter is ignored.");
        }

        return named;
    }

    /// <summary>The SDK would replace a bad endpoint or protocol by its default in silence. Values stay out of warnings, as they may hold secrets.</summary>
    private OtlpTarget? Target(string signal, string[]? exporters)
    {
        string NameOf(string setting) =>
            Variables.ContainsKey($"{Otlp}{signal}_{setting}") ? $"{Otlp}{signal}_{setting}" : Otlp + setting;

        var (endpoint, protocol) = (NameOf("ENDPOINT"), NameOf("PROTOCOL"));
        if (!(exporters?.Contains("otlp") ?? Variables.ContainsKey(endpoint)))
        {
            return null;
        }

        Uri? url = null;
        var flaw =
            Read(endpoint) is { } text
            && !(Uri.TryCreate(text, UriKind.Absolute, out url) && url.Scheme is "http" or "https")
                ? $"{endpoint} must be a URL that starts with http:// or https://"
            : Read(protocol) is null or "grpc" or "http/protobuf" ? null
            : $"{protocol} must be grpc or http/protobuf";
        if (flaw is not null)
        {
            Warn($"No {signal.ToLowerInvariant()} are exported: {flaw}.");
            return null;
        }

        var variables = new Dictionary<string, string?>(Variables);
        foreach (
            var (name, value) in Variables.Where(variable =>
                variable.Key.StartsWith($"{Otlp}{signal}_", StringComparison.Ordinal)
            )
        )
        {
            variables[name.Remove(Otlp.Length, signal.Length + 1)] = value;
        }

        return new(variables, endpoint == Otlp + "ENDPOINT" ? null : url);
    }

    private IPEndPoint? ReadScrapeEndpoint()
    {
        var (address, port) = (IPAddress.Loopback, DefaultScrapePort);
        var flaw =
            Read(ScrapeHost) is { } host and not "localhost" && !IPAddress.TryParse(host, out address)
                ? $"{ScrapeHost} must be localhost or an IP address"
            : Read(ScrapePort) is { } text
            && !(ushort.TryParse(text, CultureInfo.InvariantCulture, out port) && port > 0)
                ? $"{ScrapePort} must be from 1 to 65535"
            : null;
        if (flaw is not null)
        {
            Warn($"No metrics are served: {flaw}.");
        }

        return flaw is null ? new(address!, port) : null;
    }
}
