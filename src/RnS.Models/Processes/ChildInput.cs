namespace RnS.Models.Processes;

/// <summary>
/// A child's standard input. Writing never blocks, and a child that has gone causes no error here: whoever waits for
/// its answer will see it exit or time out.
/// </summary>
internal sealed class ChildInput(Stream pipe) : IDisposable
{
    /// <summary>Completes when all that was sent is in the pipe, or never will be.</summary>
    public Task Writing { get; private set; } = Task.CompletedTask;

    public void Send(byte[] bytes) => Writing = WriteAsync(Writing, bytes);

    public void Dispose()
    {
        try
        {
            pipe.Dispose();
        }
        catch (IOException)
        {
            // On Windows the stream has a buffer, and closing it tries again to write what the child did not take.
        }
    }

    private async Task WriteAsync(Task earlier, byte[] bytes)
    {
        await earlier.ConfigureAwait(false);
        try
        {
            await pipe.WriteAsync(bytes).ConfigureAwait(false);
            await pipe.FlushAsync().ConfigureAwait(false);
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException or OperationCanceledException)
        {
            // The child no longer reads.
        }
    }
}
