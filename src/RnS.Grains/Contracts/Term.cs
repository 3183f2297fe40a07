namespace RnS.Grains.Contracts;

/// <summary>
/// One stretch of a run under one coordinator activation. System and worker grains are keyed by it, so nothing that
/// they remember can leak into the run after it has gone back to a checkpoint, been amended or been deleted.
/// </summary>
internal static class Term
{
    public static string Begin(string run) => $"{run}|{Random.Shared.NextInt64():x}";

    public static string Worker(string term, SiloAddress silo) => $"{term}|{silo.ToParsableString()}";

    public static string RunOf(string termOrWorker) => termOrWorker[..termOrWorker.IndexOf('|')];

    public static string TermOf(string worker) => worker[..worker.LastIndexOf('|')];

    public static SiloAddress SiloOf(string worker) =>
        SiloAddress.FromParsableString(worker[(worker.LastIndexOf('|') + 1)..]);
}
