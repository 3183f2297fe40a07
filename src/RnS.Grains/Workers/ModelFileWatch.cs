using RnS.Grains.Contracts;
using RnS.Modelling;

namespace RnS.Grains.Workers;

/// <summary>
/// Notices when one of a model's files on this silo is no longer as the run began with it. It reads only sizes and
/// times until one of those changes. It is thread-safe.
/// </summary>
internal sealed class ModelFileWatch : IDisposable
{
    /// <summary>The files are also looked at this often, so that a long replication cannot hide an edit.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private readonly Lock _gate = new();
    private readonly ModelSource _model;
    private readonly ITimer? _timer;

    private volatile WatchedFile[] _files;
    private volatile bool _hasSimulated;

    /// <summary>The stamps that the files had just before their hashes last matched.</summary>
    private volatile Stamp[] _verified = [];
    private volatile string? _fault;

    /// <param name="model">Locates and hashes the files.</param>
    /// <param name="hashes">The files' hashes when the run began.</param>
    /// <param name="time">The silo's clock.</param>
    public ModelFileWatch(ModelSource model, IReadOnlyDictionary<string, string> hashes, TimeProvider time)
    {
        _model = model;
        _files =
        [
            .. hashes
                .Where(file => model.PathOf(file.Key) is not null)
                .Select(file => new WatchedFile(file.Key, model.PathOf(file.Key)!, file.Value)),
        ];
        if (_files.Length > 0)
        {
            _timer = time.CreateTimer(_ => Look(), null, Interval, Interval);
        }
    }

    /// <summary>
    /// Why the run must stop, once an edit has been seen. Restoring the file does not clear it, since a child process
    /// may have loaded the edited one.
    /// </summary>
    public string? Fault => _fault;

    /// <summary>Called after simulating, so that no value from after an edit leaves this silo.</summary>
    /// <exception cref="RunFaultException">A file has been edited.</exception>
    public void ThrowIfEdited()
    {
        Look();
        _hasSimulated = true;
        if (_fault is { } fault)
        {
            throw new RunFaultException(fault);
        }
    }

    public void Dispose() => _timer?.Dispose();

    private static Stamp StampOf(WatchedFile file)
    {
        try
        {
            // A link's own size and time say nothing of the file that it leads to.
            var link = new FileInfo(file.Path);
            var target = link.LinkTarget is null ? link : link.ResolveLinkTarget(returnFinalTarget: true);
            return target is FileInfo { Exists: true } found ? new(found.Length, found.LastWriteTimeUtc) : default;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return default;
        }
    }

    private void Look()
    {
        if (_files.Length == 0 || _fault is not null || _files.Select(StampOf).SequenceEqual(_verified))
        {
            return;
        }

        lock (_gate)
        {
            // Another thread may have hashed the files while this one waited.
            var stamps = Array.ConvertAll(_files, StampOf);
            if (_fault is not null || stamps.SequenceEqual(_verified))
            {
                return;
            }

            var hashes = _model.Fingerprint();
            var changed = Array.FindAll(_files, file => hashes.GetValueOrDefault(file.Name) != file.Hash);
            if (Array.Find(changed, file => _hasSimulated || !_model.TryTakeForOutput(file.Name)) is { } edited)
            {
                _fault =
                    $"The model has changed: '{edited.Name}' was edited while the run was going. Nothing simulated "
                    + "after the edit is kept. Restore the file and resume, or start a new run. If the model itself "
                    + "writes that file, delete it before a new run.";
                return;
            }

            // Whatever has changed is the model's own output, and is watched no further.
            _verified = [.. stamps.Where((_, i) => !changed.Contains(_files[i]))];
            _files = [.. _files.Except(changed)];
        }
    }

    private sealed record WatchedFile(string Name, string Path, string Hash);

    private readonly record struct Stamp(long Length, DateTime Written);
}
