using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.TestingHost;
using RnS.Engine;
using RnS.Experiments.Files;
using RnS.Models;
using RnS.Results;
using RnS.Storage;

namespace RnS.Grains.Tests;

/// <summary>Orleans' test cluster with the engine on every silo. It can run any study, whatever its model.</summary>
public class Rig(int silos, int workers) : IAsyncLifetime
{
    private readonly List<Experiment> _kept = [];

    internal InProcessTestCluster Cluster { get; private set; } = null!;

    internal MemoryRunStore Store { get; } = new();

    internal IRunService Runs => Cluster.Silos[0].ServiceProvider.GetRequiredService<IRunService>();

    public async Task InitializeAsync()
    {
        var builder = new InProcessTestClusterBuilder((short)silos);
        builder.Options.ConfigureFileLogging = false;
        builder.ConfigureSilo(
            (_, silo) =>
                silo.AddRns(new(workers, ModelPolicy.Local))
                    .ConfigureLogging(log => log.ClearProviders())
                    .Services.AddSingleton<IRunStore>(Store)
        );
        Cluster = builder.Build();
        await Cluster.DeployAsync();
    }

    public async Task DisposeAsync() => await Cluster.DisposeAsync();

    /// <summary>Everything deterministic in a result.</summary>
    internal static string Exact(SelectionResult? result) => (result! with { Timing = null }).ToJson();

    /// <summary>Starts a study under a new id. Each silo finds it among its parsed experiments, so it needs no file.</summary>
    internal async Task<string> SubmitAsync(Study study)
    {
        var run = $"run-{Guid.NewGuid():N}";
        var experiment = new Experiment(
            run,
            study,
            new BuiltinSpec("test", new Dictionary<string, string>()),
            null,
            $$"""{"name": "{{run}}"}"""
        );
        _kept.AddRange(
            Cluster.Silos.Select(silo => silo.ServiceProvider.GetRequiredService<ExperimentCache>().Keep(experiment))
        );
        await Runs.SubmitAsync(run, experiment);
        return run;
    }

    internal async Task<RunStatus> FinishAsync(string run)
    {
        RunStatus? status = null;
        await TestProcess.UntilAsync($"{run} ends", async () =>
            (status = await Runs.StatusAsync(run)).State != RunState.Running
        );
        Assert.Null(status!.Error);
        return status;
    }

    internal async Task<RunStatus> RunAsync(Study study) => await FinishAsync(await SubmitAsync(study));

    /// <summary>Has a run's coordinator leave its silo, as it does when that silo shuts down.</summary>
    internal Task MoveCoordinatorAsync(string run) =>
        Cluster.DeactivateAsync(Cluster.Client.GetGrain<Contracts.ICoordinatorGrain>(run));

    internal async Task<List<SiloAddress>> SystemGrainHomesAsync(string run) =>
        [
            .. (await Cluster.Client.GetGrain<IManagementGrain>(0).GetDetailedGrainStatistics())
                .Where(grain =>
                    grain.GrainId.Type.ToString() == "rns.system"
                    && grain.GrainId.Key.ToString().Contains(run, StringComparison.Ordinal)
                )
                .Select(grain => grain.SiloAddress),
        ];
}

public sealed class ThreeSilos() : Rig(silos: 3, workers: 2);
