namespace RnS.Testing.Clusters;

/// <summary>
/// A model that uses a slot and no core: each replication waits a lognormal time, with sigma 1 and a mean of 50 ms.
/// </summary>
public sealed class WaitingModel : IModel
{
    public Outputs Simulate(SimulatedSystem system, Replication replication)
    {
        // E[exp(Z − 1/2)] = 1.
        Thread.Sleep((int)Math.Round(50 * Math.Exp(Synthetic.Normal(replication.Stream("wait")) - 0.5)));
        return (system.Number("step") * system.Number("rank")) + Synthetic.Normal(replication.Random);
    }
}
