using RnS.Engine;

namespace RnS.Grains.Coordination;

/// <summary>The recent cost of a replication, and the sizes of leases and queues that follow from it. Times are in seconds.</summary>
internal sealed class Pace
{
    /// <summary>A shorter lease would be mostly messages; a longer one would straggle.</summary>
    private const double ShortestLease = 0.0005,
        LongestLease = 0.2;

    /// <summary>How much work a slot has queued, which covers the worker's trip to the coordinator.</summary>
    private const double Backlog = 0.08;

    private const int MostLeasesPerSlot = 256,
        MostLeasesQueued = 4096;

    /// <summary>The weight that the past keeps with each new report.</summary>
    private const double Memory = 0.98;

    private double _seconds,
        _replications;

    /// <summary>Whether replications are slow enough for a round's stragglers to matter.</summary>
    public bool IsSlow => _replications > 0 && Cost > 0.002;

    /// <summary>How far for each slot a system may run past a value that is missing: all that a lost grain can cost.</summary>
    public long Window => (long)Math.Clamp(2 / Cost, 64, 8 * Sampler.MaxBatch);

    /// <summary>Until the first report, a replication is taken to be slow.</summary>
    private double Cost => _replications > 0 ? Math.Max(_seconds / _replications, 1e-9) : 1;

    public void Observe(int replications, double seconds)
    {
        if (replications > 0)
        {
            (_replications, _seconds) = ((Memory * _replications) + replications, (Memory * _seconds) + seconds);
        }
    }

    /// <summary>Leases shrink as a round runs out, so that all slots finish together.</summary>
    public int LeaseSize(double unissuedPerSlot) =>
        (int)
            Math.Clamp(Math.Clamp(unissuedPerSlot / 2, ShortestLease / Cost, LongestLease / Cost), 1, Sampler.MaxBatch);

    /// <summary>Whether a slot would fall idle before the worker is back. Behind long replications nothing is queued that another silo could start.</summary>
    public bool WouldIdle(int slots, int leases) => leases < slots + (Cost < 1 ? slots / 4 : 0);

    /// <summary>Whether a worker that holds this much should take another lease.</summary>
    public bool HasRoom(int slots, int leases, long replications, double unissuedPerSlot) =>
        WouldIdle(slots, leases)
        || (leases <= slots + (slots / 4) && unissuedPerSlot > 2 && slots > 0)
        || (
            leases < Math.Min(slots * MostLeasesPerSlot, slots + MostLeasesQueued)
            && replications * Cost < slots * Backlog
            && Cost < Backlog / 8
        );
}
