using System.Text;
using RnS.Engine;
using RnS.Experiments.Tables;
using RnS.Grains.Telemetry;
using RnS.Results;
using RnS.Storage;

namespace RnS.Grains.Coordination;

/// <summary>
/// Saves one term's checkpoints and outcome. A store that is away, such as Redis restarting, is tried again while
/// the run goes on; a disk that refuses ends the run, which then resumes from its last checkpoint.
/// </summary>
internal sealed class Archive(
    string run,
    Selection selection,
    Checkpoint checkpoint,
    ICheckpointWriter writer,
    IRunStore store,
    ConductorServices services
) : IDisposable
{
    /// <summary>A new full frame is due when those after it outweigh it twice over, or are this many.</summary>
    private const int MostFrames = 1000;
    private const int LeastFullBytes = 1 << 20;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private long _savedAt = services.Time.GetTimestamp(),
        _savedReplications = -1,
        _allowance;
    private int _frames;

    /// <summary>Restores the run from its newest checkpoint, and becomes its only writer.</summary>
    public static async Task<(Selection Selection, Archive Archive)> OpenAsync(
        string run,
        Study study,
        IRunStore store,
        ConductorServices services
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
        if (
            selection.State.Replications != _savedReplications
            && (now || services.Time.GetElapsedTime(_savedAt) >= Interval)
        )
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

    /// <summary>The status goes last: until it is stored the run counts as going, and a new coordinator would finish it.</summary>
    public async Task SaveOutcomeAsync(RunStatus status, Func<bool> givenUp)
    {
        using var systems = new MemoryStream();
        SystemsTable.Write(selection, systems);
        while (
            !await TryAsync(async () =>
            {
                await SaveFrameAsync();
                await store.WriteAsync(run, RunDocuments.Systems, systems.ToArray());
                await store.WriteAsync(
                    run,
                    RunDocuments.Result,
                    Encoding.UTF8.GetBytes(status.Result!.ToJson() + "\n")
                );
                await store.WriteStatusAsync(status);
            })
        )
        {
            await Task.Delay(givenUp() ? throw new OperationCanceledException() : Interval, services.Time);
        }
    }

    /// <summary>Marks the run as failed through no fault of the model's, in the store too if that can be done.</summary>
    public async Task<RunStatus> SaveFaultAsync(RunStatus last, Exception fault)
    {
        services.Log.RunFaulted(run, fault);
        var status = last with { State = RunState.Failed, SecondsLeft = null, Error = fault.Message };
        await store
            .WriteStatusAsync(status)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        return status;
    }

    public void Dispose() => writer.Dispose();

    private async Task SaveFrameAsync()
    {
        _savedAt = services.Time.GetTimestamp();
        var full = _allowance <= 0 || _frames >= MostFrames;
        var frame = checkpoint.Save(full);
        var allowance = full ? Math.Max(LeastFullBytes, 2L * frame.Length) : _allowance - frame.Length;

        // If this write fails, its changes are in no frame, so the next must be full.
        _allowance = 0;
        await writer.WriteAsync(frame, full);
        (_allowance, _frames) = (allowance, full ? 1 : _frames + 1);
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
