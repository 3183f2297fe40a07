using System.Text;
using RnS.Engine;
using RnS.Experiments.Tables;
using RnS.Grains.Telemetry;
using RnS.Results;
using RnS.Storage;

namespace RnS.Grains.Coordination;

/// <summary>
/// Saves one epoch's checkpoints and outcome. A store that is away, such as Redis restarting, is tried again while
/// the run goes on; a disk that refuses ends the run, which then resumes from its last checkpoint.
/// </summary>
internal sealed class RunPersister(
    string run,
    Selection selection,
    Checkpoint checkpoint,
    ICheckpointWriter writer,
    IRunStore store,
    CoordinatorServices services
) : IDisposable
{
    /// <summary>A new full frame is due after this many frames, which bounds the time to load a checkpoint.</summary>
    private const int MostFrames = 1000;

    /// <summary>It is also due once the later frames are this many times its size, and at least a mebibyte.</summary>
    private const long GrowthPerFullFrame = 2;
    private const int LeastBytesBetweenFullFrames = 1 << 20;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    /// <summary>
    /// A frame is written this often even with no progress, since only a write shows that the run was taken.
    /// </summary>
    private static readonly TimeSpan IdleInterval = TimeSpan.FromSeconds(10);

    private long _savedAt = services.Time.GetTimestamp();
    private long _savedReplications = -1;
    private long _bytesUntilFullFrame;
    private int _frames;

    /// <summary>Restores the run from its newest checkpoint, and becomes its only writer.</summary>
    public static async Task<(Selection Selection, RunPersister RunPersister)> OpenAsync(
        string run,
        Study study,
        IRunStore store,
        CoordinatorServices services
    )
    {
        var writer = await store.OpenCheckpointAsync(run);
        try
        {
            var selection = new Selection(study);
            var checkpoint = new Checkpoint(selection);
            foreach (var frame in await store.ReadCheckpointAsync(run))
            {
                checkpoint.Load(frame);
            }

            selection.Reopen();
            return (selection, new(run, selection, checkpoint, writer, store, services));
        }
        catch
        {
            writer.Dispose();
            throw;
        }
    }

    /// <summary>Saves what has changed, if that is due.</summary>
    public async Task SaveProgressAsync(RunStatus status, bool now = false)
    {
        var sinceSaved = services.Time.GetElapsedTime(_savedAt);
        var hasProgress = selection.State.Replications != _savedReplications;
        if ((hasProgress && (now || sinceSaved >= Interval)) || sinceSaved >= IdleInterval)
        {
            await TryAsync(async () =>
            {
                await SaveFrameAsync();
                await store.WriteStatusAsync(status);

                // The status may lag the frame. If it does, it is saved again even though no more work comes.
                _savedReplications = status.Replications;
            });
        }
    }

    /// <summary>
    /// The status goes last: until it is stored the run counts as going, and a new coordinator would finish it.
    /// </summary>
    public async Task SaveOutcomeAsync(RunStatus status, Func<bool> isAbandoned)
    {
        using var systems = new MemoryStream();
        SystemsTable.Write(selection, systems);
        async Task WriteAsync()
        {
            await SaveFrameAsync();
            await store.WriteAsync(run, RunDocuments.Systems, systems.ToArray());
            await store.WriteAsync(run, RunDocuments.Result, Encoding.UTF8.GetBytes(status.Result!.ToJson() + "\n"));
            await store.WriteStatusAsync(status);
        }

        while (!await TryAsync(WriteAsync))
        {
            if (isAbandoned())
            {
                throw new OperationCanceledException();
            }

            await Task.Delay(Interval, services.Time);
        }
    }

    /// <summary>
    /// Marks the run as failed through no fault of the model's. Null if another coordinator has the run.
    /// </summary>
    public async Task<RunOutcome?> SaveFaultAsync(RunStatus last, Exception fault)
    {
        services.Log.RunFaulted(run, fault);
        var status = last with { State = RunState.Failed, SecondsLeft = null, Error = fault.Message };
        try
        {
            await store.WriteStatusAsync(status);
            return new(status, IsStored: true);
        }
        catch (CheckpointTakenException)
        {
            return null;
        }
        catch (Exception)
        {
            // The store may be the very thing that has failed.
            return new(status, IsStored: false);
        }
    }

    public void Dispose() => writer.Dispose();

    private async Task SaveFrameAsync()
    {
        _savedAt = services.Time.GetTimestamp();
        var full = _bytesUntilFullFrame <= 0 || _frames >= MostFrames;
        var frame = checkpoint.Save(full);
        var bytesLeft = full
            ? Math.Max(LeastBytesBetweenFullFrames, GrowthPerFullFrame * frame.Length)
            : _bytesUntilFullFrame - frame.Length;

        // If this write fails, its changes are in no frame, so the next must be full.
        _bytesUntilFullFrame = 0;
        await writer.WriteAsync(frame, full);
        _bytesUntilFullFrame = bytesLeft;
        _frames = full ? 1 : _frames + 1;
        services.Metrics.Checkpointed(services.Time.GetElapsedTime(_savedAt));
    }

    private async Task<bool> TryAsync(Func<Task> write)
    {
        try
        {
            await write();
            return true;
        }
        catch (Exception error) when (error is not (RunDirectoryException or CheckpointTakenException))
        {
            services.Log.StoreAway(run, error.Message);
            return false;
        }
    }
}
