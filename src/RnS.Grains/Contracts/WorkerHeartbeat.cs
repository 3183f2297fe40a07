using RnS.Scheduling;

namespace RnS.Grains.Contracts;

/// <summary>A worker's call on its coordinator: it shows that the worker lives, reports, and asks for more.</summary>
/// <param name="Worker">The worker's key.</param>
/// <param name="Session">Changes whenever the worker may have missed a reply, so that its leases are recalled.</param>
/// <param name="Slots">The silo's slots, or 0 as it leaves.</param>
/// <param name="IsShared">Whether other runs are using those slots.</param>
/// <param name="Leases">How many leases it still holds.</param>
/// <param name="Replications">How many replications those cover.</param>
/// <param name="Busy">How many slots are at work on this run.</param>
/// <param name="Reports">What it has finished since its last call.</param>
[GenerateSerializer, Immutable, Alias("rns.visit")]
internal sealed record WorkerHeartbeat(
    string Worker,
    Guid Session,
    int Slots,
    bool IsShared,
    int Leases,
    long Replications,
    int Busy,
    ReportMessage[] Reports
)
{
    /// <summary>Why its silo cannot work on the run, such as a model that has changed.</summary>
    [Id(0)]
    public string? RefusalReason { get; init; }

    public WorkerLoad ToLoad() => new(Worker, Slots, IsShared, Leases, Replications);
}
