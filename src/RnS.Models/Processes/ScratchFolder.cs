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

    /// <summary>Whether a name leads to a file within a folder, by the rules of every platform.</summary>
    public static bool Encloses(string name)
    {
        // Windows drops the dots and spaces that end a name, and a colon there starts a drive or a stream.
        var parts = name.Split('/', '\\');
        return !name.Contains(':') && parts[^1] != "." && parts.All(part => part == "." || part.Trim('.', ' ') != "");
    }

    /// <exception cref="IOException">The name leads out of the folder.</exception>
    public string PathOf(string name)
    {
        if (!Encloses(name))
        {
            throw new IOException($"'{name}' is not the name of a file within the replication's folder");
        }

        return System.IO.Path.Combine(Path, name);
    }

    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Write(string name, byte[] content)
    {
        var path = PathOf(name);
        try
        {
            Directory.CreateDirectory(System.IO.Path.GetDirectoryName(path)!);
            File.WriteAllBytes(path, content);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"its file '{name}' cannot be written: {error.Message}", error);
        }
    }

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
