using System.Text.Json;

namespace RnS.Testing.Clusters;

/// <summary>
/// A model inside the silo's process that keeps a run going for as long as a test needs. Replications from a system's
/// <c>hold_from</c> on wait until they are cancelled or the file named by its <c>release</c> exists. The outputs are
/// standard normal, held or not.
/// </summary>
public sealed class StallingModel : IModel
{
    private const int PollMilliseconds = 50;

    internal static string Section { get; } = ProcessCluster.AssemblySection<StallingModel>();

    /// <summary>
    /// An experiment on equal systems. At the default delta it cannot end before it comes to the hold.
    /// </summary>
    internal static string Experiment(
        int systems,
        int holdFrom = 200,
        string delta = "1e-6",
        string release = "never",
        string? model = null
    ) =>
        $$"""
            goal: maximize
            delta: {{delta}}
            seed: 1
            model: {{model ?? Section}}
            systems:
              - name: design
                count: {{systems}}
                truth: 0
                hold_from: {{holdFrom}}
                release: {{JsonSerializer.Serialize(release)}}
            """;

    public Outputs Simulate(SimulatedSystem system, Replication replication)
    {
        // A replication on the shared pool could starve the silo's answers to probes, and get it declared dead.
        Assert.False(Thread.CurrentThread.IsThreadPoolThread, "A replication ran on the thread pool.");
        while (replication.Index >= system.Number("hold_from") && !File.Exists(system.Text("release")))
        {
            replication.Cancellation.WaitHandle.WaitOne(PollMilliseconds);
            replication.Cancellation.ThrowIfCancellationRequested();
        }

        return Synthetic.Normal(replication.Random);
    }
}
