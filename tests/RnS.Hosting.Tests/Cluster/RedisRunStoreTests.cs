using System.IO.Compression;
using System.Text.Json;
using CsCheck;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using Orleans.Storage;
using RnS.Hosting.Cluster;
using RnS.Hosting.Cluster.Storage;
using RnS.Storage;
using StackExchange.Redis;

namespace RnS.Hosting.Tests.Cluster;

public sealed class RedisRunStoreTests(RedisSilo silo) : IClassFixture<RedisSilo>
{
    private IRunStore Store => silo.Store;

    private IDatabase Database => silo.Redis.GetDatabase();

    [Fact]
    public async Task A_document_of_any_length_comes_back_and_replaces_the_last_without_litter()
    {
        foreach (
            var length in new[] { 0, 1, 3 * RecordHead.ChunkSize, 1 << 16, (1 << 16) + 1, RecordHead.ChunkSize + 1, 7 }
        )
        {
            await Store.WriteAsync("lengths", RunDocuments.Systems, Noise(length));
            Assert.Equal(Noise(length), await Store.ReadAsync("lengths", RunDocuments.Systems));
        }

        Assert.Single(silo.Keys("lengths"));
        await Store.RemoveAsync("lengths", RunDocuments.Systems);
        Assert.Null(await Store.ReadAsync("lengths", RunDocuments.Systems));
    }

    [Fact]
    public async Task A_reader_among_writers_sees_only_whole_documents()
    {
        byte[] Filled(int value) => [.. Enumerable.Repeat((byte)value, RecordHead.ChunkSize + 10)];
        await Store.WriteAsync("contended", RunDocuments.Result, Filled(0));

        var writing = Task.WhenAll(
            Enumerable.Range(1, 6).Select(value => Store.WriteAsync("contended", RunDocuments.Result, Filled(value)))
        );
        do
        {
            Assert.Single((await Store.ReadAsync("contended", RunDocuments.Result))!.Distinct());
        } while (!writing.IsCompleted);

        await writing;
        Assert.Equal(3, silo.Keys("contended").Count);
    }

    [Fact]
    public async Task Runs_submitted_at_once_are_all_listed_and_a_half_submitted_one_is_not()
    {
        var runs = Enumerable.Range(100, 100).Select(i => $"many-{i}").ToList();
        await Task.WhenAll(runs.Select(run => Store.WriteAsync(run, RunDocuments.Experiment, Noise(5))));
        await Database.SetAddAsync("test/runs", "many-half");

        Assert.Equal(runs, (await Store.ListAsync()).Where(run => run.StartsWith("many-", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task Opening_a_checkpoint_fences_the_writer_before()
    {
        using var stale = await Store.OpenCheckpointAsync("fenced");
        await WriteAsync(stale, 1, 2);
        using var fresh = await Store.OpenCheckpointAsync("fenced");
        var keys = silo.Keys("fenced").Count;

        await Assert.ThrowsAsync<CheckpointTakenException>(() => stale.WriteAsync(Noise(3), full: false));
        await Assert.ThrowsAsync<CheckpointTakenException>(() => stale.WriteAsync(Noise(3), full: true));

        Assert.Equal([Noise(1), Noise(2)], await Store.ReadCheckpointAsync("fenced"));
        Assert.Equal(keys, silo.Keys("fenced").Count);
        await WriteAsync(fresh, 4);
        Assert.Equal([Noise(4)], await Store.ReadCheckpointAsync("fenced"));
    }

    [Fact]
    public async Task A_silo_that_has_lost_a_run_cannot_write_its_documents()
    {
        var other = new RedisRunStore(
            silo.Silo.Services.GetRequiredKeyedService<IGrainStorage>("runs"),
            silo.Redis,
            "test",
            new(NullLogger.Instance, default)
        );
        using var stale = await Store.OpenCheckpointAsync("moved");
        using var fresh = await other.OpenCheckpointAsync("moved");
        await other.WriteAsync("moved", RunDocuments.Status, Noise(2));

        await Assert.ThrowsAsync<CheckpointTakenException>(() =>
            Store.WriteAsync("moved", RunDocuments.Status, Noise(1))
        );

        Assert.Equal(Noise(2), await Store.ReadAsync("moved", RunDocuments.Status));
    }

    [Fact]
    public async Task A_damaged_frame_ends_the_checkpoint_and_a_damaged_full_frame_falls_back_a_generation()
    {
        using var writer = await Store.OpenCheckpointAsync("damaged");
        await WriteAsync(writer, 1, 100_000);
        await WriteAsync(writer, 11, 12);
        var older = silo.Keys("damaged");
        await WriteAsync(writer, 100_001, 22, 23);
        var newest = silo.Keys("damaged").Except(older).ToList();
        Assert.Equal(1 + 2 + 4, silo.Keys("damaged").Count);

        await DamageAsync(newest.Single(key => key.EndsWith("/1", StringComparison.Ordinal)));
        Assert.Equal([Noise(100_001)], await Store.ReadCheckpointAsync("damaged"));
        await DamageAsync(newest.MaxBy(key => key.Length)!);
        Assert.Equal([Noise(11), Noise(12)], await Store.ReadCheckpointAsync("damaged"));
    }

    [Fact]
    public async Task A_damaged_document_and_a_later_format_are_refused()
    {
        await Store.WriteAsync("refused", RunDocuments.Result, Noise(9));
        var key = Assert.Single(silo.Keys("refused"));
        async Task<string> RefusalAsync() =>
            (
                await Assert.ThrowsAsync<InvalidInputException>(() => Store.ReadAsync("refused", RunDocuments.Result))
            ).Message;

        await DamageAsync(key);
        Assert.Contains("damaged", await RefusalAsync(), StringComparison.Ordinal);
        await Database.HashSetAsync(key, "data", new byte[] { RecordHead.Format + 1 });
        Assert.Contains("Upgrade", await RefusalAsync(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Samples_written_in_any_order_are_read_up_to_the_first_gap()
    {
        var random = PCG.Parse("0000000000aa");
        var layouts = Gen.Select(
            Gen.OneOf(Gen.Const(0), Gen.Const(4096), Gen.Int[0, 9000]),
            Gen.OneOf(Gen.Const(4096), Gen.Int[1, 5000])
        ).List[1, 8];
        for (var system = 0; system < 40; system++)
        {
            var ranges = layouts.Generate(random, null, out _);
            await Task.WhenAll(
                ranges.Select(range =>
                    Store.WriteSamplesAsync("samples", system, range.Item1, Values(range.Item1, range.Item2))
                )
            );

            var gap = Enumerable
                .Range(0, 20_000)
                .First(i => !ranges.Exists(range => range.Item1 <= i && i < range.Item1 + range.Item2));
            Assert.Equal(Values(0, gap), await Store.ReadSamplesAsync("samples", system));
        }
    }

    [Fact]
    public async Task Deleting_leaves_no_key_spares_a_run_with_a_longer_id_and_works_in_a_full_Redis()
    {
        await FillAsync("gone");
        await FillAsync("gone-not");
        await Database.StringSetAsync("test/run/gone/checkpoint/orphan-of-a-crash/0", "x");
        using var writer = await Store.OpenCheckpointAsync("gone");

        await Database.ExecuteAsync("CONFIG", "SET", "maxmemory", "1");
        await Store.DeleteAsync("gone").WaitAsync(TimeSpan.FromMinutes(1));
        await Database.ExecuteAsync("CONFIG", "SET", "maxmemory", "0");
        await Assert.ThrowsAsync<CheckpointTakenException>(() => writer.WriteAsync(Noise(1), full: true));

        Assert.Empty(silo.Keys("gone"));
        Assert.False(await Database.SetContainsAsync("test/runs", "gone"));
        await AssertFilledAsync("gone-not");
    }

    [Fact]
    public async Task A_write_waits_for_a_killed_Redis_which_has_forgotten_nothing()
    {
        await FillAsync("outage");

        silo.Server.Kill();
        var write = Store.WriteAsync("outage", RunDocuments.Result, Noise(8));
        await silo.Server.RestartAsync();

        await write.WaitAsync(TimeSpan.FromMinutes(2));
        Assert.Equal(Noise(8), await Store.ReadAsync("outage", RunDocuments.Result));
        await AssertFilledAsync("outage");
        Assert.Empty(await RedisAddress.RisksAsync(silo.Redis));
    }

    [Fact]
    public async Task A_Redis_that_evicts_keys_is_a_risk()
    {
        await Database.ExecuteAsync("CONFIG", "SET", "maxmemory-policy", "allkeys-lru");
        var risks = await RedisAddress.RisksAsync(silo.Redis);
        await Database.ExecuteAsync("CONFIG", "SET", "maxmemory-policy", "noeviction");

        Assert.Contains("evicts", Assert.Single(risks), StringComparison.Ordinal);
    }

    /// <summary>The sample maps each key that <see cref="FillAsync"/> left in format 1 to its bytes.</summary>
    [Fact]
    public async Task A_run_stored_in_format_1_is_still_read()
    {
        await using var sample = new GZipStream(
            File.OpenRead(Repository.Path("tests", "RnS.Hosting.Tests", "Samples", "redis-format-1.json.gz")),
            CompressionMode.Decompress
        );
        foreach (var (key, data) in (await JsonSerializer.DeserializeAsync<Dictionary<string, byte[]>>(sample))!)
        {
            await Database.HashSetAsync(key, [new("etag", "kept"), new("data", data)]);
        }

        await AssertFilledAsync("kept");
    }

    private static byte[] Noise(int length) => [.. Enumerable.Range(length, length).Select(i => (byte)(i % 251))];

    private static double[] Values(int first, int count) => [.. Enumerable.Range(first, count).Select(i => i / 3.0)];

    /// <summary>One generation: a full frame of the first length, and then the others.</summary>
    private static async Task WriteAsync(ICheckpointWriter writer, params int[] lengths)
    {
        foreach (var (index, length) in lengths.Index())
        {
            await writer.WriteAsync(Noise(length), full: index == 0);
        }
    }

    private async Task FillAsync(string run)
    {
        await Store.WriteAsync(run, RunDocuments.Experiment, Noise(10));
        await Store.WriteAsync(run, RunDocuments.Systems, Noise(600_000));
        await Store.WriteSamplesAsync(run, 3, 0, Values(0, 20));
        using var writer = await Store.OpenCheckpointAsync(run);
        await WriteAsync(writer, 30, 31);
    }

    private async Task AssertFilledAsync(string run)
    {
        Assert.Equal(Noise(10), await Store.ReadAsync(run, RunDocuments.Experiment));
        Assert.Equal(Noise(600_000), await Store.ReadAsync(run, RunDocuments.Systems));
        Assert.Equal(Values(0, 20), await Store.ReadSamplesAsync(run, 3));
        Assert.Equal([Noise(30), Noise(31)], await Store.ReadCheckpointAsync(run));
    }

    private async Task DamageAsync(string key)
    {
        var data = (byte[])(await Database.HashGetAsync(key, "data"))!;
        data[^1] ^= 1;
        await Database.HashSetAsync(key, "data", data);
    }
}
