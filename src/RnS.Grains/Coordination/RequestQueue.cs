using RnS.Grains.Contracts;

namespace RnS.Grains.Coordination;

/// <summary>
/// Makes a reentrant grain's requests take turns. One that outlasts its call goes on, and the caller's repeat of it
/// gets its outcome.
/// </summary>
internal sealed class RequestQueue(TimeProvider time)
{
    /// <summary>Shorter than a grain call may last. Loading millions of systems can take longer than either.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);

    private readonly Dictionary<(string Kind, string? Text), (Task Work, long Since)> _outlasting = [];
    private Task _last = Task.CompletedTask;

    /// <summary>False if the request is still waiting or under way. Its kind and text identify a repeat.</summary>
    public async Task<bool> TryRunAsync(string kind, string? text, Func<Task> request)
    {
        var work = FindRepeated(kind, text) ?? Enqueue(request);
        await work.WaitAsync(LongestWait, time).IgnoringErrors();
        if (!work.IsCompleted)
        {
            _outlasting[(kind, text)] = (work, time.GetTimestamp());
            return false;
        }

        await work;
        return true;
    }

    private static async Task RunAfterAsync(Task before, Func<Task> request)
    {
        await before.IgnoringErrors();
        await request();
    }

    /// <summary>
    /// An outcome that nobody fetched in time is dropped, since the same request may now be a new one.
    /// </summary>
    private Task? FindRepeated(string kind, string? text)
    {
        if (!_outlasting.Remove((kind, text), out var earlier))
        {
            return null;
        }

        var isStale = earlier.Work.IsCompleted && time.GetElapsedTime(earlier.Since) >= LongestWait;
        return isStale ? null : earlier.Work;
    }

    private Task Enqueue(Func<Task> request)
    {
        _last = RunAfterAsync(_last, request);
        return _last;
    }
}
