namespace RnS.Testing.Clusters;

/// <summary>
/// A model inside the silo's process. While the file named by a system's <c>gate</c> exists, each replication but the
/// first few stalls: flat out if the file is empty, and otherwise asleep. A stall leaves a file beside the gate.
/// </summary>
public sealed class StallingModel : IModel
{
    public Outputs Simulate(SimulatedSystem system, Replication replication)
    {
        var gate = new FileInfo(system.Text("gate"));
        if (replication.Index >= 2 && gate.Exists)
        {
            File.WriteAllText($"{gate.FullName}-{Guid.NewGuid()}", "");
            for (; gate.Exists; gate.Refresh())
            {
                Thread.SpinWait(gate.Length == 0 ? 100_000 : 0);
                replication.Cancellation.WaitHandle.WaitOne(gate.Length == 0 ? 0 : 100);
                replication.Cancellation.ThrowIfCancellationRequested();
            }
        }

        return system.Number("mean") + Synthetic.Normal(replication.Random);
    }
}
