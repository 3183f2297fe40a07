using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using RnS.Experiments.Files;
using RnS.Grains;
using RnS.Grains.Workers;
using RnS.Storage;

namespace RnS.Hosting.Embedded;

/// <summary>
/// A one-silo cluster inside this process. It opens no port, so any number can run side by side and no one else can
/// reach it.
/// </summary>
internal sealed class EmbeddedSilo : IAsyncDisposable
{
    /// <summary>The name of the internal Orleans type that opens the silo's port.</summary>
    private const string ListenerTypeName = "SiloConnectionListener";

    private readonly IHost _host;

    private EmbeddedSilo(IHost host) => _host = host;

    public IServiceProvider Services => _host.Services;

    public IRunService Runs => Services.GetRequiredService<IRunService>();

    public static async Task<EmbeddedSilo> StartAsync(
        IRunStore store,
        int workers,
        Action<IHostApplicationBuilder>? configure = null
    )
    {
        var builder = Host.CreateEmptyApplicationBuilder(new());
        builder.Services.AddSingleton(store).AddSingleton<IHostLifetime, CallerLifetime>();
        builder.UseOrleans(silo =>
            silo.UseLocalhostClustering(EndpointOptions.DEFAULT_SILO_PORT, gatewayPort: 0)
                // No message can be lost within one process, and a coordinator's turn over millions of systems may be
                // long.
                .Configure<SiloMessagingOptions>(messaging => messaging.ResponseTimeout = TimeSpan.FromHours(1))
                .AddRns(new(workers, ModelPolicy.Local) { RevivesRuns = false })
        );

        RemoveListener(builder.Services);
        configure?.Invoke(builder);
        var host = builder.Build();
        await host.StartAsync();
        return new(host);
    }

    /// <summary>
    /// Orleans has no option for a silo that does not listen, and the listener's type is internal, so its registration
    /// is found by name.
    /// </summary>
    /// <exception cref="NotSupportedException">
    /// This version of Orleans registers its listener in another way.
    /// </exception>
    public static void RemoveListener(IServiceCollection services)
    {
        var listeners = services
            .Where(service => !service.IsKeyedService && service.ImplementationType?.Name == ListenerTypeName)
            .ToList();
        if (listeners.Count != 1)
        {
            throw new NotSupportedException(
                $"Orleans {typeof(ISiloBuilder).Assembly.GetName().Version} registers {listeners.Count} services "
                    + $"of type {ListenerTypeName}, not 1, so an embedded silo cannot be kept from opening a port. "
                    + $"Update {nameof(EmbeddedSilo)}.{nameof(RemoveListener)} for this version."
            );
        }

        services.Remove(listeners[0]);
    }

    /// <summary>
    /// Ends the model's children, and then stops at once: the run is in its store, and no grain has anything to save.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        await Services.GetRequiredService<SiloRunContexts>().DisposeAsync();
        await _host
            .StopAsync(new CancellationToken(canceled: true))
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await ((IAsyncDisposable)_host).DisposeAsync();
    }
}
