using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.TestingHost;
using RnS.Engine;
using RnS.Experiments.Files;
using RnS.Grains.Contracts;
using RnS.Grains.Loading;
using RnS.Models;
using RnS.Results;
using RnS.Storage;

namespace RnS.Grains.Tests;

/// <summary>Orleans' test cluster with the engine on every silo. It can run any study, whatever its model.</summary>
public class EngineCluster(int silos, int workers) : IAsyncLifetime
{
    private readonly List<Experiment> _kept = [];

    internal InProcessTestCluster Cluster { get; private set; } = null!;

    internal MemoryRunStore Store { get; } = new();

    /// <summary>The clock of the silos.</summary>
    internal TimeProvider Clock { get; init; } = TimeProvider.System;

    internal bool HasReminders { get; init; }

    internal IRunService Runs => Cluster.Silos[0].ServiceProvider.GetRequiredService<IRunService>();

    public async Task InitializeAsync()
    {
        var builder = new InProcessTestClusterBuilder((short)silos);
        builder.Options.ConfigureFileLogging = false;
        builder.ConfigureSilo(
            (_, silo) =>
            {
                silo.AddRns(new(workers, ModelPolicy.Local)).ConfigureLogging(log => log.ClearProviders());
                silo.Services.AddSingleton<IRunStore>(Store).AddSingleton(Clock);
                if (HasReminders)
                {
                    silo.UseInMemoryReminderService();
                }
            }
        );
        Cluster = builder.Build();
        await Cluster.DeployAsync();
    }

    public async Task DisposeAsync() => await Cluster.DisposeAsync();

    /// <summary>Everything deterministic in a result.</summary>
    internal static string Exact(SelectionResult? result) => (result! with { Timing = null }).ToJson();

    /// <summary>Puts a study among each silo's parsed experiments, so that it needs no file.</summary>
    internal Experiment Register(string name, Study study)
    {
        var model = new BuiltinSpec("test", new Dictionary<string, string>());
        var experiment = new Experiment(name, study, model, null, $$"""{"name": "{{name}}"}""");
        foreach (var silo in Cluster.Silos)
        {
            silo.ServiceProvider.GetRequiredService<ExperimentCache>().Keep(experiment);
        }

        // The caches hold it only weakly.
        _kept.Add(experiment);
        return experiment;
    }

    /// <summary>Starts a study under a new id.</summary>
    internal async Task<string> SubmitAsync(Study study)
    {
        var run = $"run-{Guid.NewGuid():N}";
        await Runs.SubmitAsync(run, Register(run, study));
        return run;
    }

    internal async Task<RunStatus> FinishAsync(string run)
    {
        await TestProcess.UntilAsync($"{run} ends", async () =>
            (await Runs.StatusAsync(run)).State != RunState.Running
        );
        var status = await Runs.StatusAsync(run);
        Assert.Null(status.Error);
        return status;
    }

    internal ICoordinatorGrain Coordinator(string run) => Cluster.Client.GetGrain<ICoordinatorGrain>(run);

    internal async Task<RunStatus> RunAsync(Study study) => await FinishAsync(await SubmitAsync(study));

    /// <summary>Has a run's coordinator leave its silo, as it does when that silo shuts down.</summary>
    internal Task MoveCoordinatorAsync(string run) => Cluster.DeactivateAsync(Coordinator(run));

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

public sealed class ThreeSilos() : EngineCluster(silos: 3, workers: 2);
