namespace RnS;

/// <summary>A stochastic simulation. RnS makes one instance for each thread and never shares it.</summary>
public interface IModel
{
    /// <summary>Simulates one replication, drawing all of its randomness from <paramref name="replication"/>.</summary>
    /// <param name="system">The system to simulate.</param>
    /// <param name="replication">The replication's index and random streams.</param>
    /// <returns>One number, which converts implicitly, or several named ones.</returns>
    Outputs Simulate(SimulatedSystem system, Replication replication);
}
