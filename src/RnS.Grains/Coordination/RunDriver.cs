using Microsoft.Extensions.Logging;
using RnS.Engine;
using RnS.Experiments.Files;
using RnS.Grains.Contracts;
using RnS.Grains.Telemetry;
using RnS.Results;
using RnS.Scheduling;
using RnS.Storage;

namespace RnS.Grains.Coordination;

/// <summary>What a coordinator needs from its silo.</summary>
internal sealed record CoordinatorServices(
    IGrainFactory Grains,
    IClusterMembershipService Cluster,
    TimeProvider Time,
    EngineMetrics Metrics,
    ILogger<RunDriver> Log
);

/// <summary>The last status of a run that has ended. A store that has failed may still have the run as going.</summary>
internal sealed record RunOutcome(RunStatus Status, bool IsStored);

/// <summary>
/// Drives one epoch of a run, from its checkpoint to its end. All of it runs on the coordinator grain's scheduler.
/// </summary>
internal sealed class RunDriver
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(250);

    private readonly string _run;
    private readonly string _epoch;
    private readonly Experiment _experiment;
    private readonly Selection _selection;
    private readonly RunPersister _persister;
    private readonly CoordinatorServices _services;
    private readonly LeaseScheduler _scheduler;
    private readonly LeaseSizer _sizer;
    private readonly WorkerRegistry _workers;
    private readonly StatusTracker _tracker;
    private readonly EngineTraces _traces;
    private readonly TaskCompletionSource _over = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly long _began;
    private PassMessage? _pass;

    /// <summary>When the current round's pass began; null before the first, and during reruns.</summary>
    private long? _passBegan;
    private string? _stoppedBy;
    private Exception? _fault;
    private bool _isAbandoned;

    public RunDriver(
        string run,
        Experiment experiment,
        Selection selection,
        RunStatus before,
        RunPersister persister,
        EngineTraces traces,
        CoordinatorServices services
    )
    {
        _run = run;
        _epoch = RunEpoch.Begin(run);
        _experiment = experiment;
        _selection = selection;
        _persister = persister;
        _services = services;
        _began = services.Time.GetTimestamp();
        _scheduler = new(selection);
        _sizer = new(_scheduler);
        _workers = new(_epoch, services.Grains, services.Time, Recall);
        _tracker = new(selection, before, services.Time);
        _traces = traces;
        Finished = DriveAsync();
    }

    public RunStatus Status => _tracker.Status;

    /// <summary>Completes when the outcome is stored, or with null if the run is left to another epoch.</summary>
    public Task<RunOutcome?> Finished { get; }

    public void Stop(string reason)
    {
        if (_over.TrySetResult())
        {
            _stoppedBy = reason;
        }
    }

    /// <summary>Ends the epoch but not the run: the checkpoint is saved, and the run stays marked as going.</summary>
    public void Abandon()
    {
        _isAbandoned = true;
        _over.TrySetResult();
    }

    /// <summary>Takes a worker's reports and gives it new leases. Null tells it that its epoch is over.</summary>
    public LeaseMessage[]? Exchange(WorkerHeartbeat heartbeat)
    {
        if (_over.Task.IsCompleted || RunEpoch.EpochOf(heartbeat.Worker) != _epoch)
        {
            return null;
        }

        try
        {
            Receive(heartbeat);
            _workers.RecordHeartbeat(heartbeat);
            if (_scheduler.Failure is not null || (_scheduler.OpenOrders == 0 && !BeginNextPass()))
            {
                _over.TrySetResult();
                return null;
            }

            var granted = _sizer.Grant(heartbeat.ToLoad(), Math.Max(1, _workers.Slots));
            var leases = granted.Select(lease => LeaseMessage.Of(lease, _pass!)).ToArray();
            _traces.Sample(leases);

            // This worker has just taken all that it can, so only the others are woken for what is left.
            _workers.SetIdle(heartbeat.Worker, isIdle: false);
            WakeIdleWorkers();
            _workers.SetIdle(heartbeat.Worker, isIdle: heartbeat.Leases + leases.Length < heartbeat.Slots);
            return leases;
        }
        catch (Exception error)
        {
            Fail(error);
            return null;
        }
    }

    private void Receive(WorkerHeartbeat heartbeat)
    {
        var before = _selection.State.Replications;
        foreach (var message in heartbeat.Reports)
        {
            if (message.Fault is not null)
            {
                throw new RunFaultException(message.Fault);
            }

            var report = message.ToReport();
            _sizer.Observe(report);
            _scheduler.Complete(report);
            _tracker.AddSimulation(report.Simulated, report.Seconds);
        }

        _services.Metrics.LeasesRetried(heartbeat.Reports.Count(report => report.IsLost));
        _services.Metrics.Folded(_selection.State.Replications - before);
    }

    private void WakeIdleWorkers()
    {
        if (_scheduler.MayHaveWork)
        {
            _workers.WakeIdle();
        }
    }

    /// <summary>False if the selection has ended.</summary>
    private bool BeginNextPass()
    {
        if (_passBegan is { } began)
        {
            _services.Metrics.RoundEnded(_services.Time.GetElapsedTime(began));
        }

        if (!_scheduler.BeginNextPass())
        {
            return false;
        }

        _pass = PassMessage.Of(_scheduler.Pass, _selection.Orders.Count);
        if (_selection.IsRerunning)
        {
            // A step of reruns is no round, so it is neither timed nor traced as one.
            _passBegan = null;
            return true;
        }

        _passBegan = _services.Time.GetTimestamp();
        _traces.BeginRound(_selection.State.Rounds, _scheduler.OpenOrders);
        _tracker.Refresh(_scheduler.OpenOrders, _workers);
        return true;
    }

    private void Recall(string worker)
    {
        var leases = _scheduler.Recall(worker);
        if (leases > 0)
        {
            _services.Metrics.LeasesRetried(leases);
            using var inTrace = _traces.Enter();
            _services.Log.LeasesRecalled(_run, leases, RunEpoch.SiloOf(worker));
        }
    }

    private void Fail(Exception error)
    {
        _fault ??= error;
        _over.TrySetResult();
    }

    private async Task<RunOutcome?> DriveAsync()
    {
        using var traces = _traces;
        using var gauges = _services.Metrics.Watch(() => (Status, _scheduler.OpenOrders));
        using var inTrace = _traces.Enter();
        _services.Log.RunGoing(_run, _selection.Study.Info.Name, _selection.State.Count, _selection.State.Replications);
        try
        {
            await WatchAsync();
        }
        catch (Exception error)
        {
            Fail(error);
        }

        _over.TrySetResult();
        _workers.WakeAll();
        var outcome = await ConcludeAsync();
        var status = outcome?.Status;
        _services.Log.RunEnded(
            _run,
            status?.State,
            _selection.State.Replications,
            status?.Error ?? _scheduler.Failure?.Message
        );
        _traces.End(status);
        return outcome;
    }

    /// <summary>Does the periodic work until the epoch is over. The workers' heartbeats drive the rest.</summary>
    private async Task WatchAsync()
    {
        var saving = Task.CompletedTask;
        var lastTick = _began;
        try
        {
            if (!BeginNextPass())
            {
                return;
            }

            while (!_over.Task.IsCompleted)
            {
                var cluster = _services.Cluster.CurrentSnapshot;
                _workers.UpdateLoads(_services.Time.GetElapsedTime(lastTick).TotalSeconds);
                lastTick = _services.Time.GetTimestamp();
                _workers.ExpireWorkers(cluster);
                _workers.InviteSilos(cluster);
                _tracker.Refresh(_scheduler.OpenOrders, _workers);
                WakeIdleWorkers();
                if (_services.Time.GetElapsedTime(_began) >= _experiment.TimeLimit)
                {
                    Stop(Reporting.TimeLimit);
                }
                else if (saving.IsCompleted)
                {
                    // One save runs at a time, beside the ticks. Awaiting the last one brings out its error.
                    await saving;
                    saving = _persister.SaveProgressAsync(Status);
                }

                await Task.WhenAny(_over.Task, Task.Delay(Tick, _services.Time));
            }
        }
        finally
        {
            _over.TrySetResult();
            await saving;
        }
    }

    /// <summary>Stores the outcome and returns it, or null if the run is left to another epoch.</summary>
    private async Task<RunOutcome?> ConcludeAsync()
    {
        try
        {
            if (_isAbandoned && _fault is null)
            {
                await _persister.SaveProgressAsync(Status, now: true);
            }

            if (_isAbandoned || _fault is CheckpointTakenException)
            {
                return null;
            }

            if (_fault is not null)
            {
                return await _persister.SaveFaultAsync(Status, _fault);
            }

            if (_scheduler.Failure is not null)
            {
                _services.Metrics.ModelFailed();
            }

            var status = _tracker.Conclude(_selection.Result(_stoppedBy, _scheduler.Failure?.Message), _workers);
            await _persister.SaveOutcomeAsync(status, () => _isAbandoned);
            return new(status, IsStored: true);
        }
        catch (Exception error) when (_isAbandoned || error is CheckpointTakenException)
        {
            return null;
        }
        catch (Exception error)
        {
            return await _persister.SaveFaultAsync(Status, error);
        }
        finally
        {
            _persister.Dispose();
        }
    }
}
