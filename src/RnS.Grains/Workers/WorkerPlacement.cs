using Orleans.Placement;
using Orleans.Runtime.Placement;
using RnS.Grains.Contracts;

namespace RnS.Grains.Workers;

/// <summary>Places a worker grain on the silo that its key names, or nowhere.</summary>
[GenerateSerializer, Immutable, Alias("rns.worker-placement")]
internal sealed class WorkerPlacement : PlacementStrategy
{
    /// <summary>The key says where the grain is, so it needs no entry in the directory.</summary>
    public override bool IsUsingGrainDirectory => false;
}

[AttributeUsage(AttributeTargets.Class)]
internal sealed class WorkerPlacementAttribute() : PlacementAttribute(new WorkerPlacement());

internal sealed class WorkerPlacementDirector : IPlacementDirector
{
    public Task<SiloAddress> OnAddActivation(
        PlacementStrategy strategy,
        PlacementTarget target,
        IPlacementContext context
    ) => Task.FromResult(RunEpoch.SiloOf(target.GrainIdentity.Key.ToString()));
}
