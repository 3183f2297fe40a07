using Orleans.Storage;
using StackExchange.Redis;

namespace RnS.Hosting.Cluster.Storage;

/// <summary>A record as it was read. <see cref="Content"/> is null if there is none, or if it is damaged.</summary>
internal readonly record struct StoredRecord(byte[]? Content, RecordHead Head)
{
    public bool IsDamaged => Content is null && Head.ETag is not null;
}

/// <summary>
/// Checksummed values of any length on Orleans' grain storage, which gives compare-and-swap on one key. A write puts
/// its chunks under fresh keys and then swaps the head, so a reader sees the old value or the new one.
/// </summary>
internal sealed class RedisRecords(IGrainStorage storage, IDatabase redis, RedisRetry retry)
{
    /// <summary>The provider is set up to use a record's key as its grain key, and that as the Redis key.</summary>
    private const string GrainKind = "rns";

    /// <exception cref="InvalidInputException">A later version of RnS wrote it.</exception>
    public async Task<StoredRecord> ReadAsync(string key)
    {
        var head = await GetAsync(key);
        while (true)
        {
            if (head.Bytes.Length > 0 && head.Bytes[0] > RecordHead.Format)
            {
                throw new InvalidInputException(
                    $"{key} in Redis has format {head.Bytes[0]}, and this RnS reads format {RecordHead.Format}. "
                        + "Upgrade RnS."
                );
            }

            if (head.ETag is null)
            {
                return new(null, head);
            }

            var content = head.Chunks == 0 ? head.Inline : await JoinAsync(key, head);
            if (content is not null && head.Matches(content))
            {
                return new(content, head);
            }

            // A writer may have replaced the value, and removed these chunks, while they were being read.
            var latest = await GetAsync(key);
            if (latest.ETag == head.ETag)
            {
                return new(null, head);
            }

            head = latest;
        }
    }

    /// <summary>Replaces the version <paramref name="expected"/>. Null if another has taken its place.</summary>
    public async Task<RecordHead?> TryWriteAsync(string key, ReadOnlyMemory<byte> content, RecordHead expected)
    {
        var head = RecordHead.For(content.Span);
        for (var chunk = 0; chunk < head.Chunks; chunk++)
        {
            var rest = content[(chunk * RecordHead.ChunkSize)..];
            await PutAsync(
                ChunkKey(key, head, chunk),
                rest[..Math.Min(rest.Length, RecordHead.ChunkSize)].ToArray(),
                null
            );
        }

        // A write whose answer was lost conflicts with itself when it is sent again, so after a conflict the stored id
        // decides who won.
        var etag = await PutAsync(key, head.Bytes, expected.ETag);
        var current = etag is null ? await GetAsync(key) : head with { ETag = etag };
        var won = current.Id == head.Id;
        await UnlinkAsync(ChunkKeys(key, won ? expected : head));
        return won ? current : null;
    }

    /// <summary>
    /// Replaces whatever is there. If another writes the key after <paramref name="check"/> has passed, the check is
    /// made again.
    /// </summary>
    public async Task WriteAsync(string key, ReadOnlyMemory<byte> content, Func<Task>? check = null)
    {
        RecordHead? written;
        do
        {
            var head = await GetAsync(key);
            if (check is not null)
            {
                await check();
            }

            written = await TryWriteAsync(key, content, head);
        } while (written is null);
    }

    public async Task RemoveAsync(string key) => await UnlinkAsync([key, .. ChunkKeys(key, await GetAsync(key))]);

    private static string ChunkKey(string key, RecordHead head, int chunk) =>
        FormattableString.Invariant($"{key}/{head.Id:N}/{chunk}");

    private static RedisKey[] ChunkKeys(string key, RecordHead head) =>
        [.. Enumerable.Range(0, head.Chunks).Select(chunk => (RedisKey)ChunkKey(key, head, chunk))];

    private async Task<byte[]?> JoinAsync(string key, RecordHead head)
    {
        byte[]? content = null;
        for (var chunk = 0; chunk < head.Chunks; chunk++)
        {
            var bytes = (await GetAsync(ChunkKey(key, head, chunk))).Bytes;
            var at = chunk * RecordHead.ChunkSize;
            if (bytes.Length != Math.Min(RecordHead.ChunkSize, head.Length - at))
            {
                return null;
            }

            content ??= new byte[head.Length];
            bytes.CopyTo(content, at);
        }

        return content;
    }

    private Task<RecordHead> GetAsync(string key) =>
        retry.RetryAsync(async () =>
        {
            var state = new GrainState<RawBytes>(new([]));
            await storage.ReadStateAsync(GrainKind, GrainId.Create(GrainKind, key), state);
            return new RecordHead(state.ETag, state.RecordExists ? state.State!.Bytes : []);
        });

    /// <summary>The new ETag, or null if the key's is not <paramref name="etag"/>.</summary>
    private Task<string?> PutAsync(string key, byte[] bytes, string? etag) =>
        retry.RetryAsync(async () =>
        {
            var state = new GrainState<RawBytes>(new(bytes), etag);
            try
            {
                await storage.WriteStateAsync(GrainKind, GrainId.Create(GrainKind, key), state);
                return state.ETag;
            }
            catch (InconsistentStateException)
            {
                return null;
            }
        });

    private Task UnlinkAsync(RedisKey[] keys) =>
        keys.Length == 0 ? Task.CompletedTask : retry.RetryAsync(() => redis.KeyDeleteAsync(keys));

    /// <summary>
    /// Stores bytes as they are, so that the format is RnS's own and does not depend on a serialiser's version.
    /// </summary>
    internal sealed class RawBytesSerializer : IGrainStorageSerializer
    {
        public BinaryData Serialize<T>(T? input) => new(((RawBytes)(object)input!).Bytes);

        public T Deserialize<T>(BinaryData input) => (T)(object)new RawBytes(input.ToArray());
    }

    private sealed record RawBytes(byte[] Bytes);
}
