namespace RnS.Storage;

/// <summary>A run directory's checkpoint, and the one before it to fall back on.</summary>
internal sealed class CheckpointFiles(string directory) : IDisposable
{
    private readonly string _current = Path.Combine(directory, "checkpoint.bin");
    private readonly string _previous = Path.Combine(directory, "checkpoint.previous.bin");
    private FrameFile? _file;

    /// <exception cref="InvalidInputException">There are checkpoints, and none can be read.</exception>
    public IReadOnlyList<byte[]> Read()
    {
        var paths = new[] { _current, _previous }.Where(File.Exists).ToList();
        foreach (var path in paths)
        {
            var frames = Frames(path).ToList();
            if (frames.Count > 0)
            {
                return frames;
            }
        }

        if (paths.Count > 0)
        {
            throw new InvalidInputException(
                $"{paths[0]} is damaged, and no earlier checkpoint is whole. "
                    + "Delete it to start this run again from its first replication."
            );
        }

        return [];
    }

    public void Write(ReadOnlyMemory<byte> frame, bool full)
    {
        var temporary = _current + ".tmp";
        if (full)
        {
            _file?.Dispose();
            _file = FileRetry.Patient.Run(() => new FrameFile(temporary, FileMode.Create));
        }

        _file!.Append(frame);
        _file.Flush();
        if (full)
        {
            // A damaged checkpoint must not push out the good one behind it.
            if (File.Exists(_current) && Frames(_current).Any())
            {
                FileRetry.Patient.Move(_current, _previous);
            }

            FileRetry.Patient.Move(temporary, _current);
        }
    }

    public void Dispose() => _file?.Dispose();

    private static IEnumerable<byte[]> Frames(string path)
    {
        using var file = FileRetry.Patient.Run(() => new FrameFile(path, FileMode.Open));
        foreach (var (_, bytes) in file.ReadAll())
        {
            yield return bytes;
        }
    }
}
