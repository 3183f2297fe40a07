using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Orleans.Persistence;
using Orleans.Storage;
using RnS.Storage;
using StackExchange.Redis;

namespace RnS.Hosting.Cluster.Storage;

/// <summary>
/// A cluster's runs in Redis. Each value is a record of Orleans' grain storage under <c>CLUSTER/run/ID/</c>. Grain
/// storage cannot enumerate, so the set of ids, and the sweep of a deleted run's keys, use Redis directly.
/// </summary>
internal sealed class RedisRunStore(
    IGrainStorage storage,
    IConnectionMultiplexer redis,
    string cluster,
    RedisRetry retry
) : IRunStore
{
    private const string Provider = "runs";
    private const int ScanPageSize = 10_000;
    private readonly RedisRecords _records = new(storage, redis.GetDatabase(), retry);
    private readonly IDatabase _database = redis.GetDatabase();
    private readonly RedisKey _ids = $"{cluster}/runs";
    private readonly ConcurrentDictionary<string, RedisCheckpoint.Writer> _writers = new();

    /// <summary>
    /// Registers the storage provider, and the store as the silo's <see cref="IRunStore"/>. The host supplies the
    /// connection.
    /// </summary>
    public static void Add(IServiceCollection services, string cluster, CancellationToken abandon)
    {
        services.AddRedisGrainStorage(Provider, (OptionsBuilder<RedisStorageOptions> builder) =>
            builder.Configure<IServiceProvider>(
                (options, provider) =>
                {
                    options.ConfigurationOptions = new();
                    options.CreateMultiplexer = _ =>
                        Task.FromResult((provider.GetRequiredService<IConnectionMultiplexer>(), true));
                    options.GetStorageKey = (_, grain) => grain.Key.ToString();
                    options.GrainStorageSerializer = new RedisRecords.RawBytesSerializer();
                }
            )
        );
        services.AddSingleton<IRunStore>(provider => new RedisRunStore(
            provider.GetRequiredKeyedService<IGrainStorage>(Provider),
            provider.GetRequiredService<IConnectionMultiplexer>(),
            cluster,
            new(provider.GetRequiredService<ILogger<RedisRunStore>>(), abandon)
        ));
    }

    public Task<IReadOnlyList<string>> ListAsync() =>
        retry.RetryAsync<IReadOnlyList<string>>(async () =>
        {
            var ids = (await _database.SetMembersAsync(_ids))
                .Select(id => id.ToString())
                .Order(StringComparer.Ordinal)
                .ToList();
            var submitted = await Task.WhenAll(
                ids.Select(id => _database.KeyExistsAsync(Key(id, RunDocuments.Experiment)))
            );
            return [.. ids.Where((_, index) => submitted[index])];
        });

    public async Task<byte[]?> ReadAsync(string run, string document)
    {
        var stored = await _records.ReadAsync(Key(run, document));

        // A lost status is made again from the checkpoint, and must not keep the other runs from being listed.
        if (stored.IsDamaged && document != RunDocuments.Status)
        {
            throw new InvalidInputException($"The {document} of run '{run}' is damaged in Redis.");
        }

        return stored.Content;
    }

    public async Task WriteAsync(string run, string document, ReadOnlyMemory<byte> content)
    {
        if (document == RunDocuments.Experiment)
        {
            // In this order a crash leaves an id with no run, which is ignored, and never a run that nobody would wake.
            await retry.RetryAsync(() => _database.SetAddAsync(_ids, RunIds.Check(run)));
        }

        // A silo that was paused until its run moved to another must not put an old status over the new one.
        await _records.WriteAsync(
            Key(run, document),
            content,
            _writers.TryGetValue(run, out var writer) ? writer.CheckAsync : null
        );
    }

    public Task RemoveAsync(string run, string document) => _records.RemoveAsync(Key(run, document));

    public Task<IReadOnlyList<byte[]>> ReadCheckpointAsync(string run) => Checkpoint(run).ReadAsync();

    public async Task<ICheckpointWriter> OpenCheckpointAsync(string run)
    {
        var writer = await Checkpoint(run).OpenAsync(closed => _writers.TryRemove(new(run, closed)));
        _writers[run] = writer;
        return writer;
    }

    public Task WriteSamplesAsync(string run, int system, long first, ReadOnlyMemory<double> values) =>
        Samples(run, system).WriteAsync(first, values);

    public Task<double[]> ReadSamplesAsync(string run, int system) => Samples(run, system).ReadAsync();

    /// <summary>
    /// Deletes all of a run's keys in one step, or a later run with the same id could inherit its checkpoint.
    /// </summary>
    public Task DeleteAsync(string run) =>
        retry.RetryAsync(async () =>
        {
            var primary = redis
                .GetServers()
                .FirstOrDefault(server => server is { IsConnected: true, IsReplica: false });
            if (primary is null)
            {
                throw new RedisConnectionException(
                    ConnectionFailureType.UnableToResolvePhysicalConnection,
                    "No primary is connected."
                );
            }

            var keys = await primary
                .KeysAsync(_database.Database, Key(run, "*"), pageSize: ScanPageSize)
                .ToArrayAsync();

            // A script that begins by deleting runs even when Redis is out of memory. A transaction would be refused.
            const string Sweep =
                "for i = 2, #KEYS do redis.call('UNLINK', KEYS[i]) end return redis.call('SREM', KEYS[1], ARGV[1])";
            return await _database.ScriptEvaluateAsync(Sweep, [_ids, .. keys], [run]);
        });

    private string Key(string run, string name) => $"{cluster}/run/{RunIds.Check(run)}/{name}";

    private RedisCheckpoint Checkpoint(string run) => new(_records, run, Key(run, "checkpoint"));

    private RedisSamples Samples(string run, int system) =>
        new(_records, Key(run, FormattableString.Invariant($"samples/{system}")));
}
