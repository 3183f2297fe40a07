using RnS.Engine;

namespace RnS.Scheduling;

/// <summary>The reruns of one step of a <see cref="RerunCheck"/>, as leases. Each is recorded exactly once.</summary>
internal sealed class RerunLeases(RerunCheck check)
{
    private readonly Queue<Rerun> _waiting = new();

    /// <summary>Queues the current step's reruns, and returns how many there are.</summary>
    public int BeginStep()
    {
        check.Outstanding().ForEach(_waiting.Enqueue);
        return _waiting.Count;
    }

    /// <summary>A rerun that must be alone waits for all other leases, such as those left from the last pass.</summary>
    public bool CanIssue(int leasesInFlight) => _waiting.TryPeek(out var next) && !(next.IsAlone && leasesInFlight > 0);

    public Rerun Take() => _waiting.Dequeue();

    /// <summary>Records the end of a rerun's lease. False if it was lost, and waits to be issued again.</summary>
    public bool Complete(Rerun rerun, in LeaseReport report)
    {
        if (report.IsLost)
        {
            _waiting.Enqueue(rerun);
            return false;
        }

        check.Record(rerun, report.Values);
        return true;
    }
}
