using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Logs;
using RnS.Hosting.Http;

namespace RnS.Hosting.Telemetry;

internal static class TelemetrySetup
{
    /// <summary>Sets up what this process's variables ask of an embedded run.</summary>
    public static void ForEmbeddedRun(IHostApplicationBuilder builder) =>
        builder.AddTelemetry(TelemetrySettings.FromEnvironment(isSilo: false));

    /// <summary>The last export is made when the host is disposed.</summary>
    public static void AddTelemetry(this IHostApplicationBuilder builder, TelemetrySettings? settings)
    {
        // The setup is a method of its own, because compiling it is what loads OpenTelemetry.
        if (settings is { IsOn: true })
        {
            AddProviders(builder, settings);
        }
    }

    private static void AddProviders(IHostApplicationBuilder builder, TelemetrySettings settings)
    {
        // Loggers are a host's first services, so the providers open before anything is measured and close after
        // everything else.
        builder
            .Services.AddSingleton(settings)
            .AddSingleton<TelemetryProviders>()
            .AddSingleton(services => services.GetRequiredService<TelemetryProviders>().Logs);
        builder
            .Logging.AddFilter<OpenTelemetryLoggerProvider>(null, LogLevel.Critical)
            .AddFilter<OpenTelemetryLoggerProvider>("RnS", LogLevel.Information);
        if (settings.IsScraped)
        {
            builder.Services.AddSingleton<MetricsRoute>(services =>
                services.GetRequiredService<TelemetryProviders>().MapMetrics
            );
        }

        if (settings.OwnEndpoint is not null)
        {
            builder.Services.AddHostedService<ScrapeServer>();
        }
    }
}
