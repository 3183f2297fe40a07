namespace RnS.Hosting.Dashboard;

/// <summary>The pages that watch a server which ends with its one run. It lets that server wait until one of them has the result.</summary>
internal sealed class Audience(string run)
{
    private readonly TaskCompletionSource _served = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool _hasCome;

    public string Run => run;

    /// <summary>Whether the page has ever been opened.</summary>
    public bool HasCome => _hasCome;

    /// <summary>Completes once a page has been sent the run's end.</summary>
    public Task Served => _served.Task;

    public void Arrive() => _hasCome = true;

    public void Serve() => _served.TrySetResult();
}
