using RnS.Grains.Contracts;
using RnS.Results;

namespace RnS.Grains.Coordination;

/// <summary>
/// The workers of one epoch: who is there, who wants work, and who has gone. <paramref name="recall"/> frees a worker's
/// leases.
/// </summary>
internal sealed class WorkerRegistry(string epoch, IGrainFactory grains, TimeProvider time, Action<string> recall)
{
    /// <summary>
    /// A worker that is silent for this long loses its leases, even if its silo is not yet declared dead.
    /// </summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(12);

    private readonly Dictionary<string, Member> _members = [];
    private readonly HashSet<string> _idle = [];
    private readonly Dictionary<SiloAddress, string?> _refusalReasons = [];

    public int Slots { get; private set; }

    public IReadOnlyList<SiloLoad> Loads =>
        [
            .. _members
                .Values.Select(member => new SiloLoad(
                    member.Silo.Endpoint.ToString(),
                    member.Slots,
                    Math.Round(member.Busy, 2),
                    member.Replications
                ))
                .OrderBy(load => load.Name, StringComparer.Ordinal),
        ];

    public void RecordHeartbeat(WorkerHeartbeat heartbeat)
    {
        if (!_members.TryGetValue(heartbeat.Worker, out var member))
        {
            member = new(RunEpoch.SiloOf(heartbeat.Worker), heartbeat.Slots) { Session = heartbeat.Session };
            _members[heartbeat.Worker] = member;
            Slots += heartbeat.Slots;
        }
        else if (member.Session != heartbeat.Session)
        {
            member.Session = heartbeat.Session;
            recall(heartbeat.Worker);
        }

        _refusalReasons[member.Silo] = heartbeat.RefusalReason;
        member.Seen = time.GetTimestamp();
        member.Running = heartbeat.Busy;
        foreach (var report in heartbeat.Reports)
        {
            member.Replications += report.Simulated;
            member.Seconds += report.Seconds;
        }

        if (heartbeat.Slots == 0)
        {
            Remove(heartbeat.Worker);
        }
    }

    /// <summary>
    /// Notes whether a worker has slots with nothing to do, and so should be woken when there is work.
    /// </summary>
    public void SetIdle(string worker, bool isIdle)
    {
        if (isIdle)
        {
            _idle.Add(worker);
        }
        else
        {
            _idle.Remove(worker);
        }
    }

    public void WakeIdle()
    {
        foreach (var worker in _idle)
        {
            Wake(worker);
        }

        _idle.Clear();
    }

    /// <summary>Updates each worker's moving average of busy slots.</summary>
    public void UpdateLoads(double secondsSinceLast)
    {
        foreach (var member in _members.Values)
        {
            // Reported time is exact for short replications, but long ones report nothing until they end.
            var isReportedTimeExact = member.Seconds > 0 && member.Seconds < member.Slots * secondsSinceLast;
            var busy = isReportedTimeExact ? member.Seconds / secondsSinceLast : member.Running;
            member.Busy = (member.Busy + busy) / 2;
            member.Seconds = 0;
        }
    }

    /// <summary>Removes the workers that are silent or whose silos are dead, and recalls their leases.</summary>
    public void ExpireWorkers(ClusterMembershipSnapshot cluster)
    {
        foreach (var (worker, member) in _members.ToList())
        {
            var isSilent = time.GetElapsedTime(member.Seen) > LongestSilence;
            if (isSilent || cluster.GetSiloStatus(member.Silo) == SiloStatus.Dead)
            {
                Remove(worker);
            }
        }
    }

    /// <summary>Wakes a worker on every live silo that has none.</summary>
    /// <exception cref="RunFaultException">Every silo has refused to work on the run.</exception>
    public void InviteSilos(ClusterMembershipSnapshot cluster)
    {
        var active = cluster
            .Members.Values.Where(silo => silo.Status == SiloStatus.Active)
            .Select(silo => silo.SiloAddress)
            .ToList();
        if (active.Count > 0 && active.All(silo => _refusalReasons.GetValueOrDefault(silo) is not null))
        {
            throw new RunFaultException(_refusalReasons[active[0]]!);
        }

        foreach (var silo in active)
        {
            var worker = RunEpoch.WorkerKey(epoch, silo);
            if (!_members.ContainsKey(worker))
            {
                Wake(worker);
            }
        }
    }

    /// <summary>Has every worker come and learn that the epoch is over.</summary>
    public void WakeAll()
    {
        _idle.UnionWith(_members.Keys);
        WakeIdle();
    }

    private void Wake(string worker) => grains.GetGrain<IWorkerGrain>(worker).WakeAsync().Ignore();

    private void Remove(string worker)
    {
        _members.Remove(worker, out var member);
        _idle.Remove(worker);
        Slots -= member!.Slots;
        recall(worker);
    }

    private sealed record Member(SiloAddress Silo, int Slots)
    {
        public Guid Session { get; set; }

        /// <summary>The timestamp of its last heartbeat.</summary>
        public long Seen { get; set; }

        /// <summary>The slots that were at work at its last heartbeat.</summary>
        public int Running { get; set; }

        public double Busy { get; set; }

        /// <summary>Slot time reported since <see cref="Busy"/> was last updated.</summary>
        public double Seconds { get; set; }

        public long Replications { get; set; }
    }
}
