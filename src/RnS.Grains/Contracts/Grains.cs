using Orleans.Concurrency;

namespace RnS.Grains.Contracts;

/// <summary>Runs one selection. Its key is the run's id, and all that it knows comes from the run store.</summary>
[Alias("rns.coordinator")]
internal interface ICoordinatorGrain : IGrainWithStringKey
{
    /// <summary>Stores the experiment and starts it, unless the id is taken.</summary>
    [Alias("submit")]
    Task<Reply> SubmitAsync(string resolved);

    /// <summary>Also brings back a run that should be going.</summary>
    [Alias("status")]
    Task<Reply> StatusAsync();

    [Alias("cancel")]
    Task<Reply> CancelAsync();

    /// <summary>Continues with the stored experiment, or with an amended one that the fingerprint allows.</summary>
    [Alias("resume")]
    Task<Reply> ResumeAsync(string resolved);

    [Alias("delete")]
    Task<Reply> DeleteAsync();

    /// <summary>Takes a worker's reports and gives it new leases. Null means that its epoch is over.</summary>
    [Alias("exchange")]
    Task<Immutable<LeaseMessage[]?>> ExchangeAsync(WorkerHeartbeat heartbeat);
}

/// <summary>
/// One system in one epoch. It generates and summarises its own samples, and its memory is only a cache.
/// </summary>
[Alias("rns.system")]
internal interface ISystemGrain : IGrainWithIntegerCompoundKey
{
    /// <summary>
    /// Carries out a lease on the slots of the silo that pulled it. Null means: not finished, ask again.
    /// </summary>
    [Alias("work")]
    ValueTask<ReportMessage?> WorkAsync(LeaseMessage lease);
}

/// <summary>One silo's share of one epoch: it pulls leases as its slots fall free.</summary>
[Alias("rns.worker")]
internal interface IWorkerGrain : IGrainWithStringKey
{
    /// <summary>Makes it call the coordinator now.</summary>
    [OneWay]
    [Alias("wake")]
    Task WakeAsync();

    /// <summary>
    /// Simulates a range for a system that lives on another silo. Null means: not finished, ask again.
    /// </summary>
    [Alias("generate")]
    ValueTask<RangeMessage?> GenerateAsync(LeaseMessage lease);
}
