using RnS.Grains.Contracts;
using RnS.Results;

namespace RnS.Grains.Coordination;

/// <summary>The workers of one term: who is there, who wants work, and who has gone. <paramref name="recall"/> frees a worker's leases.</summary>
internal sealed class Roster(string term, IGrainFactory grains, TimeProvider time, Action<string> recall)
{
    /// <summary>A worker that is silent for this long loses its leases, even if its silo is not yet declared dead.</summary>
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(12);

    private readonly Dictionary<string, Member> _members = [];
    private readonly HashSet<string> _hungry = [];
    private readonly Dictionary<SiloAddress, string?> _excuses = [];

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

    public void Greet(Visit visit)
    {
        if (!_members.TryGetValue(visit.Worker, out var member))
        {
            _members[visit.Worker] = member = new(Term.SiloOf(visit.Worker), visit.Slots) { Session = visit.Session };
            Slots += visit.Slots;
        }
        else if (member.Session != visit.Session)
        {
            member.Session = visit.Session;
            recall(visit.Worker);
        }

        _excuses[member.Silo] = visit.Excuse;
        member.Seen = time.GetTimestamp();
        member.Running = visit.Busy;
        foreach (var report in visit.Reports)
        {
            (member.Replications, member.Seconds) = (
                member.Replications + report.Simulated,
                member.Seconds + report.Seconds
            );
        }

        if (visit.Slots == 0)
        {
            Dismiss(visit.Worker);
        }
    }

    public void NoteHunger(string worker, bool isHungry) => _ = isHungry ? _hungry.Add(worker) : _hungry.Remove(worker);

    public void WakeHungry()
    {
        foreach (var worker in _hungry)
        {
            Wake(worker);
        }

        _hungry.Clear();
    }

    /// <summary>Dismisses the workers of silos that are gone or silent, and invites every live silo that has none.</summary>
    /// <exception cref="RunFaultException">No silo can work on the run.</exception>
    public void Muster(ClusterMembershipSnapshot cluster, double secondsSinceLast)
    {
        foreach (var (worker, member) in _members.ToList())
        {
            // Reported time is exact for short replications; long ones report nothing until they end.
            var busy =
                member.Seconds > 0 && member.Seconds < member.Slots * secondsSinceLast
                    ? member.Seconds / secondsSinceLast
                    : member.Running;
            (member.Busy, member.Seconds) = ((member.Busy + busy) / 2, 0);
            if (cluster.GetSiloStatus(member.Silo) == SiloStatus.Dead || time.GetElapsedTime(member.Seen) > Silence)
            {
                Dismiss(worker);
            }
        }

        var active = cluster
            .Members.Values.Where(silo => silo.Status == SiloStatus.Active)
            .Select(silo => silo.SiloAddress)
            .ToList();
        if (active.Count > 0 && active.All(silo => _excuses.GetValueOrDefault(silo) is not null))
        {
            throw new RunFaultException(_excuses[active[0]]!);
        }

        foreach (var silo in active)
        {
            if (Term.Worker(term, silo) is var worker && !_members.ContainsKey(worker))
            {
                Wake(worker);
            }
        }
    }

    /// <summary>Has every worker come and learn that the term is over.</summary>
    public void WakeAll()
    {
        _hungry.UnionWith(_members.Keys);
        WakeHungry();
    }

    private void Wake(string worker) => grains.GetGrain<IWorkerGrain>(worker).WakeAsync().Ignore();

    private void Dismiss(string worker)
    {
        _members.Remove(worker, out var member);
        _hungry.Remove(worker);
        Slots -= member!.Slots;
        recall(worker);
    }

    private sealed record Member(SiloAddress Silo, int Slots)
    {
        public Guid Session { get; set; }

        public long Seen { get; set; }

        public int Running { get; set; }

        public double Busy { get; set; }

        /// <summary>Slot time reported since the last muster.</summary>
        public double Seconds { get; set; }

        public long Replications { get; set; }
    }
}
