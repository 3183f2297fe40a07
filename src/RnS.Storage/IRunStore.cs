namespace RnS.Storage;

/// <summary>
/// Durable storage for runs: a directory for an embedded silo, Redis for a cluster. Every write is atomic.
/// </summary>
internal interface IRunStore
{
    /// <summary>The runs that have an experiment.</summary>
    Task<IReadOnlyList<string>> ListAsync();

    /// <summary>One of the <see cref="RunDocuments"/>, or null. It may be hundreds of megabytes long.</summary>
    Task<byte[]?> ReadAsync(string run, string document);

    Task WriteAsync(string run, string document, ReadOnlyMemory<byte> content);

    Task RemoveAsync(string run, string document);

    /// <summary>
    /// The newest intact checkpoint: a full frame and then its intact successors. Empty if there is none.
    /// </summary>
    Task<IReadOnlyList<byte[]>> ReadCheckpointAsync(string run);

    /// <summary>Becomes the run's only checkpoint writer: any earlier one fails from now on.</summary>
    Task<ICheckpointWriter> OpenCheckpointAsync(string run);

    /// <summary>
    /// Keeps values that a system holds for resampling. Ranges may repeat or overlap, with equal values.
    /// </summary>
    Task WriteSamplesAsync(string run, int system, long first, ReadOnlyMemory<double> values);

    /// <summary>A system's stored values from replication 0 up to the first gap.</summary>
    Task<double[]> ReadSamplesAsync(string run, int system);

    Task DeleteAsync(string run);
}

/// <summary>Writes one frame at a time. The first frame, and the one after any failure, is a full one.</summary>
internal interface ICheckpointWriter : IDisposable
{
    /// <summary>A full frame starts a new checkpoint; any other extends the current one.</summary>
    /// <exception cref="CheckpointTakenException">Another writer has opened the run.</exception>
    Task WriteAsync(ReadOnlyMemory<byte> frame, bool full);
}

internal sealed class CheckpointTakenException(string run)
    : Exception($"Another coordinator has taken over run '{run}'.");
