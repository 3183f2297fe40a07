using Orleans.Persistence.Redis;
using StackExchange.Redis;

namespace RnS.Hosting;

/// <summary>Tells the failures that pass, once the cluster has recovered, from those that would only repeat.</summary>
internal static class TransientFailure
{
    public static bool Matches(Exception error) =>
        error
            is OrleansException
                or TimeoutException
                or OperationCanceledException
                or IOException
                or RedisException
                or RedisStorageException;
}
