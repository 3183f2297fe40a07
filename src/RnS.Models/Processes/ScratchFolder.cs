namespace RnS.Models.Processes;

/// <summary>A new folder among the temporary files, which only this user can enter.</summary>
internal sealed class ScratchFolder : IDisposable
{
    /// <exception cref="IOException">The folder cannot be made.</exception>
    public ScratchFolder()
    {
        try
        {
            Path = Directory.CreateTempSubdirectory("rns-").FullName;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"no folder can be made in {System.IO.Path.GetTempPath()}: {error.Message}", error);
        }
    }

    public string Path { get; }

    /// <summary>Deletes the folder with all in it. A link is deleted without being followed.</summary>
    public void Dispose()
    {
        try
        {
            Directory.Delete(Path, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A virus scanner may still have a file open. A leftover folder is no reason to stop a run.
        }
    }
}
