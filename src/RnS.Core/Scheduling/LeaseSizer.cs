using RnS.Engine;

namespace RnS.Scheduling;

/// <summary>A remote worker's capacity and what it already holds.</summary>
/// <param name="Worker">The worker's name.</param>
/// <param name="Slots">How many replications it can run at once.</param>
/// <param name="IsShared">Whether other runs are using those slots.</param>
/// <param name="Leases">How many leases it holds.</param>
/// <param name="Replications">How many replications those cover.</param>
internal readonly record struct WorkerLoad(string Worker, int Slots, bool IsShared, int Leases, long Replications);

/// <summary>
/// Decides how large and how many the leases of a remote worker are, from the recent cost of a replication. Such a
/// worker takes leases in batches, and must not run dry during its round trip to the scheduler.
/// </summary>
internal sealed class LeaseSizer(LeaseScheduler scheduler) : ILookaheadLimits
{
    /// <summary>A shorter lease would spend most of its time in messages.</summary>
    private const double ShortestLeaseSeconds = 0.0005;

    /// <summary>A longer lease would hold up the end of its round.</summary>
    private const double LongestLeaseSeconds = 0.2;

    /// <summary>How much work a slot has queued, which covers the worker's round trip.</summary>
    private const double BacklogSeconds = 0.08;

    /// <summary>Only replications that are short beside the backlog are queued by time.</summary>
    private const double LongestBackloggedSeconds = BacklogSeconds / 8;

    /// <summary>Replications that take longer make a round's stragglers worth speculating behind.</summary>
    private const double SlowSeconds = 0.002;

    /// <summary>Nothing is queued behind replications this long, since another worker could start it sooner.</summary>
    private const double VerySlowSeconds = 1;

    /// <summary>
    /// The work for each slot that may wait behind a missing value, and so be lost with an accumulator.
    /// </summary>
    private const double WindowSeconds = 2;

    private const double LeastCostSeconds = 1e-9;
    private const int LeastWindowPerSlot = 64;
    private const int MostWindowPerSlot = 8 * Sampler.MaxBatch;
    private const int SlotsPerSpareLease = 4;
    private const int MostLeasesPerSlot = 256;
    private const int MostLeasesQueued = 4096;

    /// <summary>The weight that earlier reports keep in the cost with each new one.</summary>
    private const double Decay = 0.98;

    private double _recentSeconds;
    private double _recentReplications;
    private int _clusterSlots;

    public long Window => _clusterSlots * (long)Math.Clamp(WindowSeconds / Cost, LeastWindowPerSlot, MostWindowPerSlot);

    private bool HasCost => _recentReplications > 0;

    /// <summary>The seconds that a replication takes. Until the first report it is taken to be very slow.</summary>
    private double Cost => HasCost ? Math.Max(_recentSeconds / _recentReplications, LeastCostSeconds) : VerySlowSeconds;

    private double UnissuedPerSlot => scheduler.Unissued / _clusterSlots;

    /// <summary>A quarter of the system's count, plus its share of two leases for each slot.</summary>
    public long PastPossibleStop(long folded, int leaseSize) =>
        (folded / 4) + 1 + (2L * leaseSize * _clusterSlots / scheduler.OpenOrders);

    /// <summary>Learns the cost of a replication from a report.</summary>
    public void Observe(in LeaseReport report)
    {
        if (report.Simulated > 0)
        {
            _recentReplications = (Decay * _recentReplications) + report.Simulated;
            _recentSeconds = (Decay * _recentSeconds) + report.Seconds;
        }
    }

    /// <summary>As many leases as keep a worker's slots busy until it is back.</summary>
    public List<Lease> Grant(WorkerLoad load, int clusterSlots)
    {
        if (clusterSlots > _clusterSlots)
        {
            // The look-ahead limits grow with the cluster.
            scheduler.RequeueWaitingSystems();
        }

        _clusterSlots = clusterSlots;
        var granted = new List<Lease>();
        while (HasRoom(load) && NextLease(load) is { } lease)
        {
            granted.Add(lease);
            load = load with { Leases = load.Leases + 1, Replications = load.Replications + lease.Count };
        }

        return granted;
    }

    /// <summary>Work that may be wasted goes only to a slot that would otherwise idle.</summary>
    private Lease? NextLease(in WorkerLoad load)
    {
        var size = LeaseSize();
        var lease = scheduler.LeaseNeeded(load.Worker, size, this);
        if (lease is not null || !WouldIdle(load))
        {
            return lease;
        }

        lease = scheduler.LeaseLikely(load.Worker, size, this);
        if (lease is null && HasCost && Cost > SlowSeconds && !load.IsShared)
        {
            return scheduler.LeaseSpeculative(load.Worker, size, this);
        }

        return lease;
    }

    /// <summary>Half of a slot's share of what is left, so that leases shrink and all slots finish together.</summary>
    private int LeaseSize()
    {
        var size = Math.Clamp(UnissuedPerSlot / 2, ShortestLeaseSeconds / Cost, LongestLeaseSeconds / Cost);
        return (int)Math.Clamp(size, 1, Sampler.MaxBatch);
    }

    /// <summary>Whether a slot would fall idle before the worker is back.</summary>
    private bool WouldIdle(in WorkerLoad load)
    {
        var spareLeases = Cost < VerySlowSeconds ? load.Slots / SlotsPerSpareLease : 0;
        return load.Leases < load.Slots + spareLeases;
    }

    private bool HasRoom(in WorkerLoad load)
    {
        if (WouldIdle(load))
        {
            return true;
        }

        // While every slot has more than two replications to come, a few queued leases deprive no other worker.
        if (load.Slots > 0 && UnissuedPerSlot > 2 && load.Leases <= load.Slots + (load.Slots / SlotsPerSpareLease))
        {
            return true;
        }

        var mostLeases = Math.Min(load.Slots * MostLeasesPerSlot, load.Slots + MostLeasesQueued);
        return Cost < LongestBackloggedSeconds
            && load.Leases < mostLeases
            && load.Replications * Cost < load.Slots * BacklogSeconds;
    }
}
