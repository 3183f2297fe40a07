using System.Text.RegularExpressions;

namespace RnS.Storage;

/// <summary>The disk refused a write. The run stops, and can be resumed once the cause is mended.</summary>
internal sealed class RunDirectoryException(string path, Exception cause)
    : IOException($"Cannot write to {path}: {cause.Message}", cause);

/// <summary>
/// The store of one run on disk. Holding it locks out every other process until it is disposed or this one dies.
/// </summary>
internal sealed partial class RunDirectory : IRunStore, IDisposable
{
    private const string LockFile = ".lock";
    private const int MaxIdLength = 64;

    /// <summary>
    /// The limit on the experiment's name in a directory's name. It leaves room in the id for the run's number.
    /// </summary>
    private const int MaxNameLength = 48;

    private readonly FileStream _lock;
    private readonly Lazy<SampleFile> _samples;
    private readonly Lock _statusGate = new();
    private Writer? _writer;

    /// <summary>The newest status, while the disk has an older one.</summary>
    private volatile byte[]? _unsavedStatus;

    private RunDirectory(string path)
    {
        Path = System.IO.Path.TrimEndingDirectorySeparator(System.IO.Path.GetFullPath(path));
        Id = PlainWord(System.IO.Path.GetFileName(Path), MaxIdLength);
        _samples = new(() => new(PathOf("samples.bin")));
        try
        {
            _lock = new(PathOf(LockFile), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(PathOf(LockFile)))
        {
            throw new InvalidInputException($"{path} is in use by another rns process.");
        }
    }

    public string Path { get; }

    /// <summary>The run's id: the directory's name as a plain word.</summary>
    public string Id { get; }

    public bool HasCheckpoint => Directory.EnumerateFiles(Path, "checkpoint*.bin").Any();

    private bool IsNew { get; init; }

    /// <summary>
    /// A directory for a new run: <paramref name="path"/> if it is new or empty, or else the first free
    /// <c>runs/NAME-N</c>.
    /// </summary>
    public static RunDirectory Create(string? path, string name)
    {
        var word = PlainWord(name, MaxNameLength);
        for (var number = 1; ; number++)
        {
            var candidate = path ?? System.IO.Path.Combine("runs", $"{word}-{number}");
            try
            {
                return Claim(candidate);
            }
            catch (InvalidInputException) when (path is null)
            {
                // Another run has this number.
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
            {
                throw new InvalidInputException($"Cannot create the run directory '{candidate}': {error.Message}");
            }
        }
    }

    public static RunDirectory Open(string path)
    {
        _ = ExperimentPath(path);
        return new(path);
    }

    /// <exception cref="InvalidInputException">It is not a run directory.</exception>
    public static string ExperimentPath(string path)
    {
        var file = System.IO.Path.Combine(path, RunDocuments.Experiment);
        if (!File.Exists(file))
        {
            throw new InvalidInputException($"{path} is not a run directory: it has no {RunDocuments.Experiment}.");
        }

        return file;
    }

    /// <summary>
    /// Where the model's folder is now, if it has gone from its place and moved along with the run directory.
    /// </summary>
    public static string? FindMovedModel(string path) => RunLocation.FindMovedModel(path, ExperimentPath(path));

    public Task<IReadOnlyList<string>> ListAsync() =>
        Task.FromResult<IReadOnlyList<string>>(File.Exists(PathOf(RunDocuments.Experiment)) ? [Id] : []);

    public async Task<byte[]?> ReadAsync(string run, string document)
    {
        if (run != Id)
        {
            return null;
        }

        if (document == RunDocuments.Status && _unsavedStatus is { } status)
        {
            return status;
        }

        return File.Exists(PathOf(document)) ? await File.ReadAllBytesAsync(PathOf(document)) : null;
    }

    public Task WriteAsync(string run, string document, ReadOnlyMemory<byte> content)
    {
        if (document == RunDocuments.Status)
        {
            return Task.Run(() => SaveStatus(content.ToArray()));
        }

        return WritingAsync(() =>
        {
            Replace(document, content.Span, FileRetry.Patient);
            if (document == RunDocuments.Experiment)
            {
                Replace(RunLocation.FileName, RunLocation.Serialize(Path), FileRetry.Patient);
            }
        });
    }

    public Task RemoveAsync(string run, string document)
    {
        if (document == RunDocuments.Status)
        {
            _unsavedStatus = null;
        }

        return WritingAsync(() => FileRetry.Patient.Run(() => File.Delete(PathOf(document))));
    }

    public Task<IReadOnlyList<byte[]>> ReadCheckpointAsync(string run) =>
        Task.Run(() =>
        {
            using var files = new CheckpointFiles(Path);
            return files.Read();
        });

    public Task<ICheckpointWriter> OpenCheckpointAsync(string run)
    {
        var writer = new Writer(this);
        _writer = writer;
        return Task.FromResult<ICheckpointWriter>(writer);
    }

    public Task WriteSamplesAsync(string run, int system, long first, ReadOnlyMemory<double> values) =>
        WritingAsync(() => _samples.Value.Write(system, first, values.Span));

    public Task<double[]> ReadSamplesAsync(string run, int system) => Task.Run(() => _samples.Value.Read(system));

    public Task DeleteAsync(string run) =>
        throw new RunConflictException($"This run is the directory {Path}: delete that.");

    /// <summary>Undoes <see cref="Create"/> for a run that never began.</summary>
    public void Discard()
    {
        Dispose();
        File.Delete(PathOf(LockFile));
        if (IsNew && !Directory.EnumerateFileSystemEntries(Path).Any())
        {
            Directory.Delete(Path);
        }
    }

    public void Dispose()
    {
        if (_unsavedStatus is { } status)
        {
            SaveStatus(status);
            _unsavedStatus = null;
        }

        if (_samples.IsValueCreated)
        {
            _samples.Value.Dispose();
        }

        _lock.Dispose();
    }

    [GeneratedRegex("[^A-Za-z0-9_-]+")]
    private static partial Regex NotInId();

    /// <summary>.NET reports a file that is too large for its file system as an argument out of range.</summary>
    private static bool IsDiskRefusal(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    private static string PlainWord(string text, int maxLength)
    {
        var word = NotInId().Replace(text, "-").Trim('-');
        return word.Length == 0 ? "run" : word[..Math.Min(word.Length, maxLength)];
    }

    /// <summary>
    /// Locks an empty directory. It checks before locking, so as to leave no lock file in a folder that is in use, and
    /// again afterwards, in case another run began and ended in between.
    /// </summary>
    private static RunDirectory Claim(string path)
    {
        bool IsTaken() =>
            Directory.EnumerateFileSystemEntries(path).Any(entry => System.IO.Path.GetFileName(entry) != LockFile);

        var isNew = !Directory.Exists(path);
        Directory.CreateDirectory(path);
        var directory = IsTaken() ? null : new RunDirectory(path) { IsNew = isNew };
        if (directory is null || IsTaken())
        {
            directory?.Dispose();
            throw new InvalidInputException(
                $"{path} is not empty, and a run never overwrites. "
                    + "Choose another --out, or continue a run with 'rns resume'."
            );
        }

        return directory;
    }

    private string PathOf(string name) => System.IO.Path.Combine(Path, name);

    /// <summary>
    /// The checkpoint and the result hold the run's work, and the status only describes it. So a status that cannot
    /// be written is kept in memory until a later one can, and is tried once more on closing.
    /// </summary>
    private void SaveStatus(byte[] status)
    {
        lock (_statusGate)
        {
            try
            {
                Replace(RunDocuments.Status, status, FileRetry.Brief);
                _unsavedStatus = null;
            }
            catch (Exception error) when (IsDiskRefusal(error))
            {
                _unsavedStatus = status;
            }
        }
    }

    private void Replace(string name, ReadOnlySpan<byte> content, FileRetry retry)
    {
        var temporary = PathOf(name + ".tmp");
        using (var file = retry.Run(() => File.OpenHandle(temporary, FileMode.Create, FileAccess.Write)))
        {
            RandomAccess.Write(file, content, 0);
            RandomAccess.FlushToDisk(file);
        }

        retry.Move(temporary, PathOf(name));
    }

    private Task WritingAsync(Action write) =>
        Task.Run(() =>
        {
            try
            {
                write();
            }
            catch (Exception error) when (IsDiskRefusal(error))
            {
                throw new RunDirectoryException(Path, error);
            }
        });

    private sealed class Writer(RunDirectory directory) : ICheckpointWriter
    {
        private readonly CheckpointFiles _files = new(directory.Path);

        public Task WriteAsync(ReadOnlyMemory<byte> frame, bool full)
        {
            if (directory._writer != this)
            {
                throw new CheckpointTakenException(directory.Id);
            }

            return directory.WritingAsync(() => _files.Write(frame, full));
        }

        public void Dispose() => _files.Dispose();
    }
}
