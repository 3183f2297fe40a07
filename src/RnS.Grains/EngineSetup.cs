using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using RnS.Experiments.Files;
using RnS.Grains.Coordination;
using RnS.Grains.Loading;
using RnS.Grains.Telemetry;
using RnS.Grains.Workers;
using RnS.Storage;

namespace RnS.Grains;

/// <summary>A silo's number of simulation slots, and the models that it may run.</summary>
internal sealed record EngineOptions(int Workers, ModelPolicy Policy)
{
    /// <summary>Whether unfinished runs in the store go on by themselves. An embedded silo waits to be told.</summary>
    public bool RevivesRuns { get; init; } = true;
}

internal static class EngineSetup
{
    /// <summary>
    /// Adds the grains' services and an <see cref="IRunService"/>. The host supplies the <see cref="IRunStore"/>.
    /// </summary>
    public static ISiloBuilder AddRns(this ISiloBuilder silo, EngineOptions options)
    {
        silo.Services.TryAddSingleton(TimeProvider.System);
        silo.Services.AddMetrics()
            .AddSingleton(_ => new SlotPool(options.Workers))
            .AddSingleton<SiloRunContexts>()
            .AddSingleton(services => new ExperimentCache(services.GetRequiredService<IRunStore>(), options.Policy))
            .AddSingleton<EngineMetrics>()
            .AddSingleton<CoordinatorServices>()
            .AddSingleton<IRunService, RunService>()
            .AddPlacementDirector<WorkerPlacement, WorkerPlacementDirector>();
        if (options.RevivesRuns)
        {
            silo.Services.AddHostedService<RunReviver>();
        }

        return silo.AddStartupTask(ObserveSlots);
    }

    /// <summary>This runs at start-up, so that a silo with no runs reports its slots too.</summary>
    private static Task ObserveSlots(IServiceProvider services, CancellationToken cancellation)
    {
        var pool = services.GetRequiredService<SlotPool>();
        services.GetRequiredService<EngineMetrics>().ObserveSlots(pool.Slots, () => pool.Busy, () => pool.Queued);
        return Task.CompletedTask;
    }
}
