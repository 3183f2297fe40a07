using System.Collections;
using System.Globalization;
using System.Net;

namespace RnS.Hosting.Telemetry;

/// <summary>
/// One signal's OTLP export. Its own variables, such as its headers, stand in <see cref="Variables"/> under the general
/// names.
/// </summary>
/// <param name="Variables">What the SDK reads.</param>
/// <param name="Endpoint">The signal's own endpoint, to which no path is added.</param>
internal sealed record OtlpTarget(Dictionary<string, string?> Variables, Uri? Endpoint);

/// <summary>
/// What the standard <c>OTEL_*</c> variables ask for. It uses no OpenTelemetry type, so a run that asks for nothing
/// loads nothing. A variable that cannot be used costs a warning and its signal, never the run: it may be meant for
/// another program.
/// </summary>
internal sealed class TelemetrySettings
{
    private const string Otlp = "OTEL_EXPORTER_OTLP_";
    private const string ScrapeHost = "OTEL_EXPORTER_PROMETHEUS_HOST";
    private const string ScrapePort = "OTEL_EXPORTER_PROMETHEUS_PORT";
    private const ushort DefaultScrapePort = 9464;

    /// <summary>
    /// Takes the variables of a silo, whose web server has <c>/metrics</c> unless told not to, or of an embedded run.
    /// </summary>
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
        Metrics = Target("METRICS", metrics);
        Traces = Target("TRACES", Exporters("TRACES", "otlp"));
        Logs = Target("LOGS", Exporters("LOGS", "otlp"));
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
    public TimeSpan FlushTimeout { get; init; } = TimeSpan.FromSeconds(1);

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

    private static bool TryParseHttpUrl(string text, out Uri? url) =>
        Uri.TryCreate(text, UriKind.Absolute, out url) && url.Scheme is "http" or "https";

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

    /// <summary>
    /// The SDK would replace a bad endpoint or protocol by its default in idleTimeout. Values stay out of warnings, as
    /// they may hold secrets.
    /// </summary>
    private OtlpTarget? Target(string signal, string[]? exporters)
    {
        string NameOf(string setting) =>
            Variables.ContainsKey($"{Otlp}{signal}_{setting}") ? $"{Otlp}{signal}_{setting}" : Otlp + setting;

        var endpointName = NameOf("ENDPOINT");
        var protocolName = NameOf("PROTOCOL");
        var isWanted = exporters?.Contains("otlp") ?? Variables.ContainsKey(endpointName);
        if (!isWanted)
        {
            return null;
        }

        var consequence = $"No {signal.ToLowerInvariant()} are exported";
        Uri? url = null;
        if (Read(endpointName) is { } text && !TryParseHttpUrl(text, out url))
        {
            Warn($"{consequence}: {endpointName} must be a URL that starts with http:// or https://.");
            return null;
        }

        if (Read(protocolName) is not (null or "grpc" or "http/protobuf"))
        {
            Warn($"{consequence}: {protocolName} must be grpc or http/protobuf.");
            return null;
        }

        var prefix = $"{Otlp}{signal}_";
        var variables = new Dictionary<string, string?>(Variables);
        foreach (var (name, value) in Variables)
        {
            if (name.StartsWith(prefix, StringComparison.Ordinal))
            {
                variables[Otlp + name[prefix.Length..]] = value;
            }
        }

        return new(variables, endpointName == Otlp + "ENDPOINT" ? null : url);
    }

    private IPEndPoint? ReadScrapeEndpoint()
    {
        var address = IPAddress.Loopback;
        var host = Read(ScrapeHost);
        if (host is not (null or "localhost") && !IPAddress.TryParse(host, out address))
        {
            Warn($"No metrics are served: {ScrapeHost} must be localhost or an IP address.");
            return null;
        }

        var port = DefaultScrapePort;
        if (
            Read(ScrapePort) is { } text
            && (!ushort.TryParse(text, CultureInfo.InvariantCulture, out port) || port == 0)
        )
        {
            Warn($"No metrics are served: {ScrapePort} must be from 1 to 65535.");
            return null;
        }

        return new(address, port);
    }
}
