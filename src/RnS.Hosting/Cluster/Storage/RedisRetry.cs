using Microsoft.Extensions.Logging;
using Orleans.Persistence.Redis;
using StackExchange.Redis;

namespace RnS.Hosting.Cluster.Storage;

/// <summary>
/// Repeats a Redis command until it succeeds, so that an outage or a full Redis pauses runs and fails none.
/// </summary>
/// <param name="logger">Told when an outage begins and ends.</param>
/// <param name="abandon">Signalled when the silo will wait no longer.</param>
internal sealed partial class RedisRetry(ILogger logger, CancellationToken abandon)
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(500);

    /// <summary>
    /// How many commands are being repeated. Only the first to fail and the last to succeed are logged.
    /// </summary>
    private int _waiting;

    public async Task<T> RetryAsync<T>(Func<Task<T>> command)
    {
        var failed = false;
        try
        {
            while (true)
            {
                try
                {
                    return await command();
                }
                catch (Exception error)
                    when (error is RedisStorageException or RedisException or RedisTimeoutException
                        && !abandon.IsCancellationRequested
                    )
                {
                    if (!failed && Interlocked.Increment(ref _waiting) == 1)
                    {
                        LogOutage(logger, error.Message);
                    }

                    failed = true;
                }

                await Task.Delay(RetryDelay, CancellationToken.None);
            }
        }
        finally
        {
            if (failed && Interlocked.Decrement(ref _waiting) == 0 && !abandon.IsCancellationRequested)
            {
                LogRecovery(logger);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Runs are waiting for Redis. {Reason}")]
    private static partial void LogOutage(ILogger logger, string reason);

    [LoggerMessage(LogLevel.Information, "Redis is back.")]
    private static partial void LogRecovery(ILogger logger);
}
