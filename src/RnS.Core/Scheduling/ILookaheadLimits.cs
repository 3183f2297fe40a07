namespace RnS.Scheduling;

/// <summary>
/// How far past its summary a system with leases in flight may be simulated. The limits trade idle workers against
/// memory and wasted work, and never change a result.
/// </summary>
internal interface ILookaheadLimits
{
    /// <summary>
    /// The limit for any order, in replications. It bounds the values that wait behind a missing one.
    /// </summary>
    long Window { get; }

    /// <summary>The limit for an order that may stop by its own rule, where the work may prove to be wasted.</summary>
    /// <param name="folded">How many replications the system's summary has.</param>
    /// <param name="leaseSize">The size of the lease that is being cut.</param>
    long PastPossibleStop(long folded, int leaseSize);
}
