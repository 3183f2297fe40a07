using RnS.Storage;

namespace RnS.Hosting.Tests.Cluster;

public sealed class RedisRunStoreConformanceTests(RedisSilo silo) : RunStoreConformance, IClassFixture<RedisSilo>
{
    private protected override IRunStore Store => silo.Store;
}
