namespace RnS.Scheduling;

/// <summary>What the scheduler knows of one system's leases. It is a struct because there may be millions.</summary>
internal struct SystemSchedule
{
    /// <summary>
    /// Every replication below this index is folded, held by the accumulator, leased or to be retried.
    /// </summary>
    public long IssuedUpTo;

    /// <summary>The most that the accumulator has said it holds since the system last had nothing in flight.</summary>
    public long HeldUpTo;

    /// <summary>The accumulator that is trusted to hold values beyond the summary, or 0 if there are none.</summary>
    public int AccumulatorId;

    /// <summary>How many leases are out, counting the ranges that are queued to be retried.</summary>
    public int InFlight;

    /// <summary>The place of the system's order in the pass, while <see cref="IsOpen"/>.</summary>
    public int OrderIndex;

    /// <summary>Whether the system has an order in this pass that is not done.</summary>
    public bool IsOpen;

    /// <summary>
    /// Whether a lease that is not known to be lost has carried this pass's order to the accumulator.
    /// </summary>
    public bool IsOrderSent;

    public bool IsQueuedAsNeeded;

    public bool IsQueuedAsLikely;
}
