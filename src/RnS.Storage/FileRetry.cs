namespace RnS.Storage;

/// <summary>
/// Repeats the opening, moving or deleting of a file. Windows refuses these while another program has the file open,
/// as a virus scanner or an indexer does for a moment after each write.
/// </summary>
/// <param name="attempts">How often to try before the error is passed on.</param>
internal sealed class FileRetry(int attempts)
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(25);

    /// <summary>About ten seconds, for a file that the run cannot do without.</summary>
    public static FileRetry Patient { get; } = new(400);

    /// <summary>About a tenth of a second, for a file that will soon be written again.</summary>
    public static FileRetry Brief { get; } = new(5);

    public void Move(string source, string target) => Run(() => File.Move(source, target, overwrite: true));

    public void Run(Action operation) =>
        Run(() =>
        {
            operation();
            return true;
        });

    public T Run<T>(Func<T> operation)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return operation();
            }
            catch (Exception error) when (attempt < attempts && MayBeInUse(error))
            {
                Thread.Sleep(Pause);
            }
        }
    }

    /// <summary>
    /// Windows reports a move onto an open file as access denied, and the rest as sharing violations.
    /// </summary>
    private static bool MayBeInUse(Exception error) =>
        error
            is UnauthorizedAccessException
                or (IOException and not (FileNotFoundException or DirectoryNotFoundException));
}
