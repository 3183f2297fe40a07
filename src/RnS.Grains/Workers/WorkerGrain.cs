using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;
using RnS.Grains.Contracts;
using RnS.Grains.Telemetry;

namespace RnS.Grains.Workers;

/// <summary>Pulls leases for its silo, hands each to its system's grain, and carries the reports back in batches.</summary>
[Reentrant, WorkerPlacement, GrainType("rns.worker")]
internal sealed class WorkerGrain(Workshops workshops, SlotPool slots, ILocalSiloDetails silo, ILogger<WorkerGrain> log)
    : Grain,
        IWorkerGrain
{
    private static readonly TimeSpan Heartbeat = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan PauseAfterRefusal = TimeSpan.FromSeconds(10);

    private readonly LongPoll<Generated> _ranges = new();
    private readonly List<Report> _reports = [];
    private TaskCompletionSource _due = new();
    private Workshop? _shop;
    private Task? _pulling;
    private GrainReference? _anySystem;
    private string? _traceParent;
    private bool _leaving;
    private int _leases;
    private long _replications;

    private string Key => field ??= this.GetPrimaryKeyString();

    private ICoordinatorGrain Coordinator => field ??= GrainFactory.GetGrain<ICoordinatorGrain>(Term.RunOf(Key));

    public Task WakeAsync()
    {
        _pulling ??= PullAsync();
        _due.TrySetResult();
        return Task.CompletedTask;
    }

    public ValueTask<Generated?> GenerateAsync(Lease lease) =>
        _ranges.AskAsync(
            lease,
            (_shop ?? throw new OperationCanceledException("The worker has left the run.")).GenerateAsync
        );

    public override async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        var wasWorking = !_leaving && _shop is not null;
        _leaving = true;
        _due.TrySetResult();
        if (_shop is not null)
        {
            _ = workshops.CloseAsync(_shop);
        }

        if (wasWorking)
        {
            await ((Task)Coordinator.ExchangeAsync(Farewell()))
                .WaitAsync(Heartbeat, cancellationToken)
                .ConfigureAwait(
                    ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
                );
        }
    }

    private Visit Farewell() => new(Key, Guid.NewGuid(), 0, false, 0, 0, 0, [.. _reports]);

    private async Task PullAsync()
    {
        try
        {
            // A message for a silo that has died may reach its successor on the same port.
            if (Term.SiloOf(Key).Equals(silo.SiloAddress))
            {
                _shop = await workshops.OpenAsync(Key);
                await VisitUntilOverAsync(_shop);
            }
        }
        catch (Exception error)
        {
            log.CannotWork(Term.RunOf(Key), error.Message);
            if (error is InvalidInputException)
            {
                Coordinator.ExchangeAsync(Farewell() with { Excuse = error.Message }).Ignore();
            }

            await Task.Delay(error is InvalidInputException ? PauseAfterRefusal : Heartbeat);
        }

        _leaving = true;
        if (_shop is not null)
        {
            await workshops.CloseAsync(_shop);
        }

        DeactivateOnIdle();
    }

    private async Task VisitUntilOverAsync(Workshop shop)
    {
        var (session, term, wasAnswered) = (Guid.NewGuid(), Term.TermOf(Key), true);
        using var heartbeat = this.RegisterGrainTimer(
            WakeAsync,
            new()
            {
                DueTime = Heartbeat,
                Period = Heartbeat,
                Interleave = true,
                KeepAlive = true,
            }
        );
        while (!_leaving && !shop.Closing.IsCancellationRequested)
        {
            _due = new(TaskCreationOptions.RunContinuationsAsynchronously);
            Report[] reports = [.. _reports];
            _reports.Clear();
            try
            {
                var visit = new Visit(
                    Key,
                    session,
                    slots.Slots,
                    shop.Lane.IsShared,
                    _leases,
                    _replications,
                    shop.Lane.Running,
                    reports
                );
                if ((await Coordinator.ExchangeAsync(visit)).Value is not { } leases)
                {
                    return;
                }

                wasAnswered = true;
                foreach (var lease in leases)
                {
                    _ = CarryAsync(lease, term, shop);
                }
            }
            catch (Exception error)
            {
                using var inTrace = EngineTraces.Within(_traceParent);
                if (wasAnswered)
                {
                    log.CoordinatorUnreachable(shop.Run, error.Headline());
                }

                wasAnswered = false;
                _reports.AddRange(reports);
                session = Guid.NewGuid();
                await Task.Delay(Heartbeat);
            }

            await _due.Task;
        }
    }

    /// <summary>Naming the interface by its type costs a reflection look-up each time, as much as the call itself.</summary>
    private ISystemGrain SystemGrain(int system, string term)
    {
        _anySystem ??= (GrainReference)GrainFactory.GetGrain<ISystemGrain>(0, term);
        return (ISystemGrain)
            GrainFactory.GetGrain(
                GrainId.Create(_anySystem.GrainId.Type, GrainIdKeyExtensions.CreateIntegerKey(system, term)),
                _anySystem.InterfaceType
            );
    }

    private async Task CarryAsync(Lease lease, string term, Workshop shop)
    {
        (_leases, _replications) = (_leases + 1, _replications + lease.Count);
        _traceParent = lease.TraceParent ?? _traceParent;
        using var activity = EngineTraces.Start("order", lease, ActivityKind.Consumer);
        Report? report = null;
        try
        {
            // The later ranges of a large order are simulated here and then delivered, which saves the system a call back.
            lease =
                lease.First > lease.From.N && lease.Count > 0
                    ? lease with
                    {
                        Done = await shop.GenerateAsync(lease),
                    }
                    : lease;
            var system = SystemGrain(lease.System, term);
            while (report is null && !shop.Closing.IsCancellationRequested)
            {
                report = await system.WorkAsync(lease);
            }
        }
        catch (Exception error)
        {
            report = Report.Lost(lease, error);
            if (!shop.Closing.IsCancellationRequested)
            {
                using var inTrace = EngineTraces.Within(_traceParent);
                log.LeaseLost(shop.Run, error.Message);
                await Task.Delay(Heartbeat);
            }
        }

        (_leases, _replications) = (_leases - 1, _replications - lease.Count);
        _reports.Add(report ?? Report.Lost(lease));

        // Go back once half of what was queued beyond the slots is used up: seldom, but before any slot falls idle.
        if (_reports.Count >= _leases - slots.Slots)
        {
            _due.TrySetResult();
        }
    }
}
