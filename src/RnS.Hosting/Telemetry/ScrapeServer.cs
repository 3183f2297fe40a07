using Microsoft.Extensions.Hosting;
using RnS.Hosting.Http;

namespace RnS.Hosting.Telemetry;

/// <summary>
/// The read-only web server of an embedded run whose metrics are scraped. Without it, as when its port is taken, the
/// run goes on.
/// </summary>
internal sealed class ScrapeServer(TelemetrySettings settings, IServiceProvider silo) : IHostedService, IAsyncDisposable
{
    private WebServer? _server;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        try
        {
            _server = await WebServer.StartAsync(
                new(settings.OwnEndpoint!) { Token = Environment.GetEnvironmentVariable("RNS_TOKEN")?.Trim() },
                silo
            );
        }
        catch (InvalidInputException refusal)
        {
            settings.Warn($"No metrics are served. {refusal.Message}");
        }
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public ValueTask DisposeAsync() => _server?.DisposeAsync() ?? ValueTask.CompletedTask;
}
