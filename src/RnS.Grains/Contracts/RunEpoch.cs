namespace RnS.Grains.Contracts;

/// <summary>
/// The keys of an epoch: one stretch of a run under one coordinator activation. System and worker grains are keyed by
/// it, so nothing that they remember can leak into the run after it has gone back to a checkpoint, been amended or been
/// deleted. An epoch's key is <c>run|random</c>, and a worker's is <c>run|random|silo</c>.
/// </summary>
internal static class RunEpoch
{
    public const char Separator = '|';

    public static string Begin(string run) => $"{run}{Separator}{Random.Shared.NextInt64():x}";

    public static string WorkerKey(string epoch, SiloAddress silo) => $"{epoch}{Separator}{silo.ToParsableString()}";

    public static string RunOf(string epochOrWorker) => epochOrWorker[..epochOrWorker.IndexOf(Separator)];

    public static string EpochOf(string worker) => worker[..worker.LastIndexOf(Separator)];

    public static SiloAddress SiloOf(string worker) =>
        SiloAddress.FromParsableString(worker[(worker.LastIndexOf(Separator) + 1)..]);
}
