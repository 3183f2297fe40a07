using System.Text.Json;
using RnS.Results;
using RnS.Storage;

namespace RnS.Hosting.Cluster.Storage;

/// <summary>
/// A run's checkpoint: a record for each frame, and a table of contents that counts the frames of the last two
/// generations. A frame counts only once the table has been swapped. Opening the run rewrites the table, after which no
/// earlier writer knows its ETag, so a coordinator that was wrongly thought dead can do no harm.
/// </summary>
internal sealed class RedisCheckpoint(RedisRecords records, string run, string key)
{
    public async Task<IReadOnlyList<byte[]>> ReadAsync()
    {
        while (true)
        {
            var stored = await records.ReadAsync(key);
            foreach (var generation in Contents.From(stored).Generations)
            {
                var frames = await ReadFramesAsync(generation);
                if (frames.Count > 0)
                {
                    return frames;
                }
            }

            // A live writer may have retired both generations meanwhile.
            if ((await records.ReadAsync(key)).Head.ETag == stored.Head.ETag)
            {
                return [];
            }
        }
    }

    public async Task<Writer> OpenAsync(Action<Writer> closed)
    {
        while (true)
        {
            var stored = await records.ReadAsync(key);
            var contents = Contents.From(stored) with { Writer = Guid.NewGuid() };
            if (await records.TryWriteAsync(key, contents.ToBytes(), stored.Head) is { } head)
            {
                return new(this, contents, head, closed);
            }
        }
    }

    private string FrameKey(Generation generation, int frame) =>
        FormattableString.Invariant($"{key}/{generation.Id:N}/{frame}");

    /// <summary>A generation's frames, up to the first that is missing or damaged.</summary>
    private async Task<List<byte[]>> ReadFramesAsync(Generation generation)
    {
        var frames = new List<byte[]>();
        for (var index = 0; index < generation.Frames; index++)
        {
            var stored = await records.ReadAsync(FrameKey(generation, index));
            if (stored.Content is null)
            {
                break;
            }

            frames.Add(stored.Content);
        }

        return frames;
    }

    private async Task CheckAsync(Guid writer)
    {
        if (Contents.From(await records.ReadAsync(key)).Writer != writer)
        {
            throw new CheckpointTakenException(run);
        }
    }

    private async Task<(Contents, RecordHead)> AppendAsync(
        Contents before,
        RecordHead head,
        ReadOnlyMemory<byte> frame,
        bool full
    )
    {
        var generation = full ? new(Guid.NewGuid(), 0) : before.Generations[0];
        var older = full ? before.Generations : before.Generations[1..];
        var after = before with
        {
            Generations = [generation with { Frames = generation.Frames + 1 }, .. older.Take(1)],
        };
        var frameKey = FrameKey(generation, generation.Frames);
        await records.WriteAsync(frameKey, frame);
        if (await records.TryWriteAsync(key, after.ToBytes(), head) is not { } written)
        {
            // Either another writer has the run, or Redis lost its last writes. Opening the run again mends both.
            await RemoveUnlessListedAsync(generation, frameKey);
            throw new CheckpointTakenException(run);
        }

        foreach (var retired in older.Skip(1))
        {
            await Parallel.ForAsync(0, retired.Frames, async (index, _) =>
                await records.RemoveAsync(FrameKey(retired, index))
            );
        }

        return (after, written);
    }

    /// <summary>
    /// Removes a frame whose write seemed to fail, unless the table counts it. It does if the swap went through, and
    /// its answer was lost, just before the next writer opened the run.
    /// </summary>
    private async Task RemoveUnlessListedAsync(Generation generation, string frameKey)
    {
        var contents = Contents.From(await records.ReadAsync(key));
        if (!contents.Generations.Any(listed => listed.Id == generation.Id && listed.Frames > generation.Frames))
        {
            await records.RemoveAsync(frameKey);
        }
    }

    internal sealed record Generation(Guid Id, int Frames);

    /// <summary>The newest generation comes first.</summary>
    internal sealed record Contents(Guid Writer, Generation[] Generations)
    {
        public static Contents From(StoredRecord stored) =>
            stored.Content is null
                ? new(Guid.Empty, [])
                : JsonSerializer.Deserialize<Contents>(stored.Content, Json.Compact)!;

        public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(this, Json.Compact);
    }

    internal sealed class Writer(RedisCheckpoint checkpoint, Contents contents, RecordHead head, Action<Writer> closed)
        : ICheckpointWriter
    {
        public async Task WriteAsync(ReadOnlyMemory<byte> frame, bool full) =>
            (contents, head) = await checkpoint.AppendAsync(contents, head, frame, full);

        /// <exception cref="CheckpointTakenException">Another writer has opened the run, or it was deleted.</exception>
        public Task CheckAsync() => checkpoint.CheckAsync(contents.Writer);

        public void Dispose() => closed(this);
    }
}
