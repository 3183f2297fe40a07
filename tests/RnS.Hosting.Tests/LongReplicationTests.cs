using System.Text.Json;
using RnS.Testing.Clusters;

namespace RnS.Cli.Tests.Clusters;

public sealed class PatienceTests
{
    /// <summary>More than the three missed probes that condemn a silo.</summary>
    private static readonly TimeSpan Busy = TimeSpan.FromSeconds(12);

    /// <summary>More than the 30 s after which an Orleans call times out.</summary>
    private static readonly TimeSpan Stall = TimeSpan.FromSeconds(33);

    [Fact]
    public async Task Replications_that_keep_all_cores_busy_and_outlast_a_call_cost_no_silo_and_no_retry()
    {
        var workers = Environment.ProcessorCount;
        using var cluster = await ProcessCluster.StartAsync(silos: 2, workers);
        cluster.Install<StallingModel>("stalling");
        var gate = JsonSerializer.Serialize(cluster.Folder["gate"]);
        string Experiment(string model) =>
            $"goal: maximize\ndelta: 0.5\nseed: 3\nmodel: {model}\nsystems: [{{name: a, mean: 0, gate: {gate}, count: {2000 + workers}}}, {{name: b, mean: 3, gate: {gate}}}]";
        var embedded = await GatedModel.RunEmbeddedAsync(
            Experiment(ProcessCluster.AssemblySection<StallingModel>()),
            cluster.Folder["embedded"]
        );
        int Stalls() => Directory.GetFiles(cluster.Folder.Root, "gate-*").Length;

        cluster.Folder.Write("gate", "sleep");
        await cluster.SubmitAsync("slow", Experiment("{installed: stalling}"));
        await cluster.UntilAsync("every slot stalls", () => Task.FromResult(Stalls() >= 2 * workers));
        cluster.Folder.Write("gate", "");
        await Task.Delay(Busy);
        cluster.Folder.Write("gate", "sleep");
        await Task.Delay(Stall - Busy);
        var stalls = Stalls();
        File.Delete(cluster.Folder["gate"]);

        Assert.Equal(embedded, (await cluster.ResultAsync("slow")).Answer());
        Assert.Equal(2 * workers, stalls);
        Assert.Single(cluster.Terms("slow"));
        Assert.DoesNotMatch("declared dead|takes back", cluster.Log);
        Assert.Equal(2, (await cluster.StatusAsync("slow")).Silos.Count);
    }
}
