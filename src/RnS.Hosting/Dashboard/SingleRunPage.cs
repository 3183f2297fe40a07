namespace RnS.Hosting.Dashboard;

/// <summary>
/// The state of the live page on a server that ends with its one run. It lets that server wait until a browser has the
/// result.
/// </summary>
internal sealed class SingleRunPage(string run)
{
    private readonly TaskCompletionSource _resultSent = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool _wasOpened;

    public string Run => run;

    public bool WasOpened => _wasOpened;

    /// <summary>Completes once a browser has been sent the run's end.</summary>
    public Task ResultSent => _resultSent.Task;

    public void RecordOpened() => _wasOpened = true;

    public void RecordResultSent() => _resultSent.TrySetResult();
}
