using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using RnS.Hosting.Cluster;
using RnS.Hosting.Cluster.Storage;
using RnS.Hosting.Embedded;
using RnS.Storage;
using RnS.Testing.Clusters;
using StackExchange.Redis;

namespace RnS.Hosting.Tests;

/// <summary>A silo in this process whose runs are stored in a real Redis.</summary>
public sealed class RedisSilo : IAsyncLifetime
{
    internal RedisServer Server { get; private set; } = null!;

    internal IConnectionMultiplexer Redis { get; private set; } = null!;

    internal EmbeddedSilo Silo { get; private set; } = null!;

    internal IRunStore Store => Silo.Services.GetRequiredService<IRunStore>();

    public async Task InitializeAsync()
    {
        Server = await RedisServer.StartAsync();
        Redis = await new RedisAddress(Server.Address).ConnectAsync(
            TimeSpan.FromMinutes(1),
            NullLogger.Instance,
            default
        );
        using var folder = new TempFolder();
        using var replaced = RunDirectory.Create(folder["unused"], "unused");
        Silo = await EmbeddedSilo.StartAsync(replaced, 1, builder =>
            RedisRunStore.Add(builder.Services.AddSingleton(Redis), "test", default)
        );
    }

    public async Task DisposeAsync()
    {
        await Silo.DisposeAsync();
        Redis.Dispose();
        Server.Dispose();
    }

    internal List<string> Keys(string run, string pattern = "*") =>
        [.. Redis.GetServers()[0].Keys(pattern: $"test/run/{run}/{pattern}").Select(key => key.ToString())];
}
