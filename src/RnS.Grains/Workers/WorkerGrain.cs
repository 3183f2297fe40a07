using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;
using RnS.Grains.Contracts;
using RnS.Grains.Telemetry;

namespace RnS.Grains.Workers;

/// <summary>
/// Pulls leases for its silo, hands each to its system's grain, and carries the reports back in batches.
/// </summary>
[Reentrant, WorkerPlacement, GrainType("rns.worker")]
internal sealed class WorkerGrain(
    SiloRunContexts contexts,
    SlotPool slots,
    ILocalSiloDetails silo,
    TimeProvider time,
    ILogger<WorkerGrain> log
) : Grain, IWorkerGrain
{
    private static readonly TimeSpan HeartbeatInterval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan PauseAfterRefusal = TimeSpan.FromSeconds(10);

    private readonly LongPoll<RangeMessage> _ranges = new(time);
    private readonly List<ReportMessage> _reports = [];
    private TaskCompletionSource _exchangeDue = new();
    private SiloRunContext? _run;
    private Task? _pulling;
    private GrainReference? _anySystem;
    private string? _traceParent;
    private bool _isLeaving;
    private int _leases;
    private long _replications;

    private string Key => field ??= this.GetPrimaryKeyString();

    private ICoordinatorGrain Coordinator => field ??= GrainFactory.GetGrain<ICoordinatorGrain>(RunEpoch.RunOf(Key));

    public Task WakeAsync()
    {
        _pulling ??= PullAsync();
        _exchangeDue.TrySetResult();
        return Task.CompletedTask;
    }

    public ValueTask<RangeMessage?> GenerateAsync(LeaseMessage lease)
    {
        if (_run is null)
        {
            throw new OperationCanceledException("The worker has left the run.");
        }

        return _ranges.AskAsync(lease, _run.GenerateAsync);
    }

    public override async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        var wasWorking = !_isLeaving && _run is not null;
        _isLeaving = true;
        _exchangeDue.TrySetResult();
        if (_run is not null)
        {
            _ = contexts.CloseAsync(_run);
        }

        if (wasWorking)
        {
            await Coordinator
                .ExchangeAsync(LastHeartbeat())
                .WaitAsync(HeartbeatInterval, time, cancellationToken)
                .IgnoringErrors();
        }
    }

    /// <summary>A heartbeat with no slots, which makes the coordinator recall this worker's leases at once.</summary>
    private WorkerHeartbeat LastHeartbeat() =>
        new(Key, Guid.NewGuid(), Slots: 0, IsShared: false, Leases: 0, Replications: 0, Busy: 0, [.. _reports]);

    private async Task PullAsync()
    {
        try
        {
            // A message for a silo that has died may reach its successor on the same port.
            if (RunEpoch.SiloOf(Key).Equals(silo.SiloAddress))
            {
                _run = await contexts.OpenAsync(Key);
                await ExchangeUntilOverAsync(_run);
            }
        }
        catch (Exception error)
        {
            log.CannotWork(RunEpoch.RunOf(Key), error.Message);
            if (error is InvalidInputException)
            {
                Coordinator.ExchangeAsync(LastHeartbeat() with { RefusalReason = error.Message }).Ignore();
            }

            await Task.Delay(error is InvalidInputException ? PauseAfterRefusal : HeartbeatInterval, time);
        }

        _isLeaving = true;
        if (_run is not null)
        {
            await contexts.CloseAsync(_run);
        }

        DeactivateOnIdle();
    }

    private async Task ExchangeUntilOverAsync(SiloRunContext run)
    {
        var session = Guid.NewGuid();
        var epoch = RunEpoch.EpochOf(Key);
        var wasAnswered = true;
        using var timer = this.RegisterGrainTimer(
            WakeAsync,
            new()
            {
                DueTime = HeartbeatInterval,
                Period = HeartbeatInterval,
                Interleave = true,
                KeepAlive = true,
            }
        );
        while (!_isLeaving && !run.Closing.IsCancellationRequested)
        {
            _exchangeDue = new(TaskCreationOptions.RunContinuationsAsynchronously);
            if (run.Files.Fault is { } fault)
            {
                _reports.Add(ReportMessage.OfFault(fault));
            }

            ReportMessage[] reports = [.. _reports];
            _reports.Clear();
            try
            {
                var heartbeat = new WorkerHeartbeat(
                    Key,
                    session,
                    slots.Slots,
                    run.Queue.IsShared,
                    _leases,
                    _replications,
                    run.Queue.Running,
                    reports
                );
                if ((await Coordinator.ExchangeAsync(heartbeat)).Value is not { } leases)
                {
                    return;
                }

                wasAnswered = true;
                foreach (var lease in leases)
                {
                    _ = CarryOutAsync(lease, epoch, run);
                }
            }
            catch (Exception error)
            {
                using var inTrace = EngineTraces.Within(_traceParent);
                if (wasAnswered)
                {
                    log.CoordinatorUnreachable(run.RunId, error.Headline());
                }

                wasAnswered = false;
                _reports.AddRange(reports);

                // The lost reply may have had leases in it. A new session makes the coordinator recall them.
                session = Guid.NewGuid();
                await Task.Delay(HeartbeatInterval, time);
            }

            await _exchangeDue.Task;
        }
    }

    /// <summary>
    /// Finds a system's grain by id. The generic GetGrain uses reflection, which costs as much as the call.
    /// </summary>
    private ISystemGrain SystemGrain(int system, string epoch)
    {
        _anySystem ??= (GrainReference)GrainFactory.GetGrain<ISystemGrain>(0, epoch);
        return (ISystemGrain)
            GrainFactory.GetGrain(
                GrainId.Create(_anySystem.GrainId.Type, GrainIdKeyExtensions.CreateIntegerKey(system, epoch)),
                _anySystem.InterfaceType
            );
    }

    private async Task CarryOutAsync(LeaseMessage lease, string epoch, SiloRunContext run)
    {
        _leases++;
        _replications += lease.Count;
        _traceParent = lease.TraceParent ?? _traceParent;
        using var activity = EngineTraces.Start("order", lease, ActivityKind.Consumer);
        ReportMessage? report = null;
        try
        {
            if (lease.Rerun is not null)
            {
                report = await run.RerunAsync(lease);
            }
            else if (lease.First > lease.From.N && lease.Count > 0)
            {
                // The later ranges of a large order are simulated here and then delivered, which saves the system a
                // call back.
                lease = lease with { Simulated = await run.GenerateAsync(lease) };
            }

            var system = SystemGrain(lease.System, epoch);
            while (report is null && !run.Closing.IsCancellationRequested)
            {
                report = await system.WorkAsync(lease);
            }
        }
        catch (Exception error)
        {
            report = ReportMessage.Lost(lease, error);
            if (!run.Closing.IsCancellationRequested)
            {
                using var inTrace = EngineTraces.Within(_traceParent);
                log.LeaseLost(run.RunId, error.Message);
                await Task.Delay(HeartbeatInterval, time);
            }
        }

        _leases--;
        _replications -= lease.Count;
        _reports.Add(report ?? ReportMessage.Lost(lease));

        // Go back once half of what was queued beyond the slots is used up: seldom, but before any slot falls idle.
        if (_reports.Count >= _leases - slots.Slots)
        {
            _exchangeDue.TrySetResult();
        }
    }
}
