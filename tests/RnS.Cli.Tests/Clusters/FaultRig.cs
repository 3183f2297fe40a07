using RnS.Testing.Clusters;

namespace RnS.Cli.Tests.Clusters;

/// <summary>
/// One cluster that every fault is done to in turn, and the embedded results that it must still arrive at.
/// </summary>
public sealed class FaultRig : IAsyncLifetime
{
    internal static string Race { get; } = GatedModel.Experiment(40, "delta: 0.5\nseed: 1");

    internal static string Bootstrap { get; } =
        GatedModel.Experiment(20, "delta: 0.7\nseed: 2\nprocedure: bootstrap\nmeasure: {quantile: 0.6}");

    internal ProcessCluster Cluster { get; private set; } = null!;

    internal GatedModel Model { get; private set; } = null!;

    internal string RaceAnswer { get; private set; } = "";

    internal string BootstrapAnswer { get; private set; } = "";

    public async Task InitializeAsync()
    {
        Cluster = await ProcessCluster.StartAsync(silos: 0, workers: 2);
        Model = new(Cluster);
        RaceAnswer = await GatedModel.RunEmbeddedAsync(Race, Cluster.Folder["race"]);
        BootstrapAnswer = await GatedModel.RunEmbeddedAsync(Bootstrap, Cluster.Folder["bootstrap"]);
    }

    public Task DisposeAsync()
    {
        Cluster.Dispose();
        return Task.CompletedTask;
    }
}
