namespace RnS.Grains.Contracts;

/// <summary>
/// Lets a grain answer for work that may take hours without any call lasting more than a few seconds.
/// </summary>
internal sealed class LongPoll<T>(TimeProvider time)
    where T : class
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(4);
    private readonly Dictionary<long, Task<T>> _started = [];

    /// <summary>
    /// Starts the lease's work unless it is under way, and returns its result, or null if there is none yet.
    /// </summary>
    public async ValueTask<T?> AskAsync(LeaseMessage lease, Func<LeaseMessage, Task<T>> start)
    {
        if (!_started.TryGetValue(lease.Id, out var work))
        {
            work = start(lease);
            _started[lease.Id] = work;
        }

        await work.WaitAsync(LongestWait, time).IgnoringErrors();
        if (!work.IsCompleted)
        {
            return null;
        }

        _started.Remove(lease.Id);
        return await work;
    }
}
