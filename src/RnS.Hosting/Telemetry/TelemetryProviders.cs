using System.Diagnostics.Metrics;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using RnS.Grains.Telemetry;

namespace RnS.Hosting.Telemetry;

/// <summary>
/// A host's OpenTelemetry providers. Each has a container of its own: so each reads its own signal's variables, one
/// that is set up wrongly fails alone, and the host never waits on a collector as it disposes of its services.
/// </summary>
internal sealed class TelemetryProviders : IAsyncDisposable
{
    /// <summary>
    /// The limit on the series of an instrument of Orleans or .NET. The SDK sets aside room for this many for each of
    /// some 130 instruments. Those of Orleans vary by peer and by kind of grain.
    /// </summary>
    private const int MaxForeignSeries = 500;

    /// <summary>
    /// The limit on instruments. The SDK also counts retired <see cref="RunGauges"/>, and this is enough for some
    /// millions of runs on one silo.
    /// </summary>
    private const int MaxInstruments = 20_000;

    private readonly List<(ServiceProvider Services, Func<int, bool> Shutdown)> _open = [];
    private readonly TelemetrySettings _settings;
    private readonly IMeterFactory _meters;
    private readonly MeterProvider? _scraped;
    private volatile bool _closing;

    public TelemetryProviders(TelemetrySettings settings, IMeterFactory meters)
    {
        _settings = settings;
        _meters = meters;
        if (settings.IsScraped)
        {
            _scraped = OpenMetrics(settings.Variables, metrics => metrics.AddPrometheusExporter(options =>
                {
                    options.ScopeInfoEnabled = false;
                    options.ScrapeResponseCacheDurationMilliseconds = 0;
                }));
        }

        if (settings.Metrics is { } measured)
        {
            var pushed = OpenMetrics(measured.Variables, metrics =>
                metrics.AddOtlpExporter(options => SetEndpoint(options, measured))
            );
            if (pushed is not null)
            {
                InBackground(() => ExportFirstMetrics(pushed));
            }
        }

        if (settings.Traces is { } traced)
        {
            Open<TracerProvider>(
                "traces",
                traced.Variables,
                sdk =>
                    sdk.WithTracing(traces =>
                        traces.AddSource(EngineMetrics.Name).AddOtlpExporter(options => SetEndpoint(options, traced))
                    ),
                TracerProviderExtensions.Shutdown
            );
        }

        if (settings.Logs is { } logged)
        {
            var services = Open<LoggerProvider>(
                "logs",
                logged.Variables,
                sdk =>
                    sdk.WithLogging(
                        logs => logs.AddOtlpExporter(options => SetEndpoint(options, logged)),
                        options => options.IncludeFormattedMessage = true
                    ),
                LoggerProviderExtensions.Shutdown
            );
            if (services is not null)
            {
                Logs = services.GetRequiredService<ILoggerProvider>();
            }
        }
    }

    public ILoggerProvider Logs { get; } = NullLoggerProvider.Instance;

    public void MapMetrics(IEndpointRouteBuilder routes)
    {
        if (_scraped is not null)
        {
            routes
                .MapPrometheusScrapingEndpoint("/metrics", _scraped, configureBranchedPipeline: null, optionsName: null)
                .ExcludeFromDescription();
        }
    }

    /// <summary>
    /// Sends what is left, all signals at once, and leaves behind whatever takes longer than the flush timeout.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        _closing = true;
        var closed = Task.WhenAll(
            _open.Select(pipeline =>
                InBackground(() =>
                {
                    pipeline.Shutdown(Timeout.Infinite);
                    pipeline.Services.Dispose();
                })
            )
        );
        await closed.WaitAsync(_settings.FlushTimeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!closed.IsCompleted)
        {
            _settings.Warn("The OTLP collector is slow, so the last telemetry may be lost.");
        }
    }

    private static void SetEndpoint(OtlpExporterOptions options, OtlpTarget target)
    {
        // Setting the endpoint at all stops the SDK from adding the signal's path.
        if (target.Endpoint is not null)
        {
            options.Endpoint = target.Endpoint;
        }
    }

    /// <summary>The SDK's exports block, so they stay off the pool that Orleans runs on.</summary>
    private static Task InBackground(Action work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>The variables are read last, so that they win.</summary>
    private static void Describe(ResourceBuilder resource) =>
        resource
            .AddService(
                "rns",
                serviceVersion: typeof(TelemetryProviders).Assembly.GetName().Version?.ToString(3),
                serviceInstanceId: $"{Environment.MachineName}-{Environment.ProcessId}"
            )
            .AddEnvironmentVariableDetector();

    /// <summary>
    /// Exports once at the start. That reveals a wrong address, of which the SDK says nothing, and loads the exporter's
    /// code, so that the last export is quick.
    /// </summary>
    private void ExportFirstMetrics(MeterProvider pushed)
    {
        if (!pushed.ForceFlush() && !_closing)
        {
            _settings.Warn(
                "The OTLP collector did not take the first metrics. "
                    + "Check OTEL_EXPORTER_OTLP_ENDPOINT and OTEL_EXPORTER_OTLP_PROTOCOL. Work goes on."
            );
        }
    }

    private MeterProvider? OpenMetrics(Dictionary<string, string?> variables, Action<MeterProviderBuilder> export) =>
        Open<MeterProvider>(
            "metrics",
            variables,
            sdk =>
                sdk.WithMetrics(metrics =>
                    export(
                        metrics
                            .AddMeter(EngineMetrics.Name, "Microsoft.Orleans", "System.Runtime")
                            .SetMaxMetricStreams(MaxInstruments)
                            .AddView(View)
                    )
                ),
            MeterProviderExtensions.Shutdown
        )
            ?.GetRequiredService<MeterProvider>();

    /// <summary>Meters are found by name, so those of another host in this process must be left out.</summary>
    private MetricStreamConfiguration? View(Instrument instrument)
    {
        if (instrument.Meter.Scope is { } owner && owner != _meters)
        {
            return MetricStreamConfiguration.Drop;
        }

        return instrument.Meter.Name == EngineMetrics.Name ? null : new() { CardinalityLimit = MaxForeignSeries };
    }

    private ServiceProvider? Open<TProvider>(
        string signal,
        Dictionary<string, string?> variables,
        Action<OpenTelemetryBuilder> configure,
        Func<TProvider, int, bool> shutdown
    )
        where TProvider : BaseProvider
    {
        var collection = new ServiceCollection().AddSingleton<IConfiguration>(
            new ConfigurationBuilder().AddInMemoryCollection(variables).Build()
        );
        configure(collection.AddOpenTelemetry().ConfigureResource(Describe));
        var services = collection.BuildServiceProvider();
        try
        {
            var provider = services.GetRequiredService<TProvider>();
            _open.Add((services, timeout => shutdown(provider, timeout)));
            return services;
        }
        catch (Exception error)
        {
            services.Dispose();
            var cause = error.Message.ReplaceLineEndings(" ");
            _settings.Warn($"No {signal} are exported, because an OTEL_ variable cannot be used: {cause}");
            return null;
        }
    }
}
