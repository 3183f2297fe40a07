using System.Text;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Concurrency;
using Orleans.Timers;
using RnS.Experiments.Files;
using RnS.Grains.Contracts;
using RnS.Grains.Loading;
using RnS.Grains.Telemetry;
using RnS.Results;
using RnS.Storage;

namespace RnS.Grains.Coordination;

/// <summary>
/// A run's life: submitted, going, stopped, resumed, deleted. Requests take turns, and workers' heartbeats do not wait
/// for them.
/// </summary>
/// <remarks>
/// A silo that was wrongly declared dead keeps its activation while another takes the run over. The displaced one
/// learns of that when the store refuses a frame, or when a run that it saw end is stored as going. It then stands
/// aside: it changes nothing and puts off every request until it is deactivated.
/// </remarks>
[Reentrant, GrainType("rns.coordinator")]
internal sealed class CoordinatorGrain(IRunStore store, ExperimentCache experiments, CoordinatorServices services)
    : Grain,
        ICoordinatorGrain,
        IRemindable
{
    private const string ReviveForWorker = "revive for a worker";
    private const string ReminderName = "keep-going";
    private static readonly TimeSpan ReminderPeriod = TimeSpan.FromMinutes(1);

    /// <summary>Long enough for a displaced coordinator's silo to learn that it was declared dead.</summary>
    private static readonly TimeSpan StandAsideTime = TimeSpan.FromSeconds(8);

    private readonly RequestQueue _requests = new(services.Time);

    /// <summary>Present while this activation drives the run.</summary>
    private RunDriver? _driver;

    /// <summary>Present once this activation has seen the run end.</summary>
    private RunOutcome? _outcome;

    /// <summary>Whether this activation is standing aside or being deactivated.</summary>
    private bool _isLeaving;

    private string Run => field ??= this.GetPrimaryKeyString();

    public Task<Reply> SubmitAsync(string resolved) => InTurnAsync("submit", resolved, () => SubmitNowAsync(resolved));

    public Task<Reply> StatusAsync() => _driver is null ? ReviveInTurnAsync() : Task.FromResult(Answer());

    public Task<Reply> CancelAsync() => InTurnAsync("cancel", null, CancelNowAsync);

    public Task<Reply> ResumeAsync(string resolved) => InTurnAsync("resume", resolved, () => ResumeNowAsync(resolved));

    public Task<Reply> DeleteAsync() => InTurnAsync("delete", null, DeleteNowAsync);

    public Task<Immutable<LeaseMessage[]?>> ExchangeAsync(WorkerHeartbeat heartbeat)
    {
        if (_driver is null && _outcome is null)
        {
            // A worker has outlived the last activation, so the run probably should be going.
            InTurnAsync(ReviveForWorker, null, ReviveAsync).Ignore();
        }

        return Task.FromResult(new Immutable<LeaseMessage[]?>(_driver?.Exchange(heartbeat)));
    }

    public async Task ReceiveReminder(string reminderName, TickStatus status)
    {
        var reply = await ReviveInTurnAsync();
        if (reply.Refusal != Refusal.Busy)
        {
            await UpdateReminderAsync();
        }
    }

    public override async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        _isLeaving = true;
        if (_driver is { } driver)
        {
            driver.Abandon();
            await driver.Finished.WaitAsync(cancellationToken);
        }
    }

    private static bool ShouldBeGoing(RunStatus? stored) => stored is null or { State: RunState.Running };

    private async Task SubmitNowAsync(string resolved)
    {
        var stored = await store.ReadAsync(Run, RunDocuments.Experiment);
        if (stored is null)
        {
            var experiment = await experiments.ParseAsync(resolved);
            ThrowIfLeaving();

            // A run exists once its experiment is stored, so the fingerprint goes first.
            await StoreFingerprintAsync(experiment);
            await StoreExperimentAsync(experiment);
            await StartAsync(experiment, before: null);
        }
        else if (Encoding.UTF8.GetString(stored) == resolved)
        {
            await ReviveAsync();
        }
        else
        {
            throw new RunConflictException($"Run '{Run}' already exists, with another experiment.");
        }
    }

    private async Task CancelNowAsync()
    {
        await ReviveAsync();
        if (_driver is { } driver)
        {
            driver.Stop(Reporting.Cancelled);
            await AwaitEpochAsync(driver);
        }
    }

    private async Task ResumeNowAsync(string resolved)
    {
        var stored = await experiments.ReadAsync(Run);
        if (_driver is null)
        {
            var experiment = await experiments.ParseAsync(resolved);
            var fingerprint = await experiments.CheckFingerprintAsync(Run, experiment);
            await StartAsync(
                experiment,
                _outcome?.Status ?? await store.ReadStatusAsync(Run),
                resumedFrom: fingerprint
            );
        }
        else if (stored != resolved)
        {
            throw new RunConflictException($"Run '{Run}' is still going. Cancel it before changing it.");
        }
    }

    private async Task DeleteNowAsync()
    {
        await ReviveAsync();
        ThrowIfLeaving();
        if (_driver is not null)
        {
            throw new RunConflictException($"Run '{Run}' is still going. Cancel it first.");
        }

        await store.DeleteAsync(Run);
        _outcome = null;
        DeactivateOnIdle();
    }

    private Task<Reply> ReviveInTurnAsync() => InTurnAsync("revive", null, ReviveAsync);

    /// <summary>
    /// Reads the stored status if nothing is known of the run, and starts an epoch if it should be going.
    /// </summary>
    private async Task ReviveAsync()
    {
        if (_driver is not null || _outcome is not null)
        {
            return;
        }

        var status = await store.ReadStatusAsync(Run);
        if (status is null && await store.ReadAsync(Run, RunDocuments.Experiment) is null)
        {
            throw new RunNotFoundException(Run);
        }

        try
        {
            if (ShouldBeGoing(status))
            {
                // Loading takes time, in which another coordinator may have finished the run.
                var (experiment, _) = await experiments.LoadAsync(Run);
                status = await store.ReadStatusAsync(Run);
                if (ShouldBeGoing(status))
                {
                    await StartAsync(experiment, status);
                    return;
                }
            }
        }
        catch (InvalidInputException error) when (status is not null)
        {
            ThrowIfLeaving();
            status = status with { State = RunState.Failed, Error = error.Message };
            await store.WriteStatusAsync(status);
        }

        _outcome = new(status!, IsStored: true);
    }

    /// <summary>
    /// Checks that this activation may still act. What it remembers of an ended run is compared with the store, since
    /// another activation may have resumed or deleted the run.
    /// </summary>
    private async Task ConfirmOwnershipAsync()
    {
        if (!_isLeaving && _outcome is { IsStored: true })
        {
            var stored = await store.ReadStatusAsync(Run);
            _outcome = ShouldBeGoing(stored) ? null : new(stored!, IsStored: true);
            if (stored is { State: RunState.Running })
            {
                StandAsideAsync().Ignore();
            }
        }

        ThrowIfLeaving();
    }

    private void ThrowIfLeaving()
    {
        if (_isLeaving)
        {
            throw new CheckpointTakenException(Run);
        }
    }

    private async Task StandAsideAsync()
    {
        if (!_isLeaving)
        {
            _isLeaving = true;
            await Task.Delay(StandAsideTime, services.Time);
            DeactivateOnIdle();
        }
    }

    private async Task StoreFingerprintAsync(Experiment experiment, RunFingerprint? earlier = null)
    {
        var fingerprint = await Task.Run(() => RunFingerprint.Of(experiment));
        if (earlier is not null)
        {
            // A file that has appeared since the run began is one that the model writes, and will change again.
            fingerprint = fingerprint with { Files = earlier.Files };
        }

        await store.WriteAsync(Run, RunDocuments.Model, fingerprint.ToJson());
    }

    private Task StoreExperimentAsync(Experiment experiment) =>
        store.WriteAsync(Run, RunDocuments.Experiment, Encoding.UTF8.GetBytes(experiment.Resolved));

    /// <summary>
    /// Begins an epoch. It takes the checkpoint first, so that any other coordinator is fenced before a write.
    /// </summary>
    private async Task StartAsync(Experiment experiment, RunStatus? before, RunFingerprint? resumedFrom = null)
    {
        await ConfirmOwnershipAsync();
        var (selection, persister) = await RunPersister.OpenAsync(Run, experiment.Study, store, services);
        var status = StatusTracker.InitialStatus(Run, experiment.Name, experiment.Study) with
        {
            Replications = selection.State.Replications,
            Seconds = before?.Seconds ?? 0,
            Spent = before?.Spent,
            History = before?.History ?? [],
        };
        try
        {
            if (resumedFrom is not null)
            {
                // The old fingerprint allows the amended experiment, but not the other way round.
                await StoreExperimentAsync(experiment);
                await StoreFingerprintAsync(experiment, resumedFrom);
            }

            _outcome = null;
            await store.WriteStatusAsync(status);
            await store.RemoveAsync(Run, RunDocuments.Result);
            await store.RemoveAsync(Run, RunDocuments.Systems);
            ThrowIfLeaving();
        }
        catch
        {
            persister.Dispose();
            throw;
        }

        _driver = new(Run, experiment, selection, status, persister, new(Run, experiment.Study), services);
        AwaitEpochAsync(_driver).Ignore();
        UpdateReminderAsync().Ignore();
    }

    /// <summary>Waits for an epoch to end, and lets go of all but its outcome.</summary>
    private async Task AwaitEpochAsync(RunDriver driver)
    {
        var outcome = await driver.Finished;
        if (_driver != driver)
        {
            return;
        }

        _driver = null;
        _outcome = outcome;
        if (outcome is null)
        {
            StandAsideAsync().Ignore();
        }
        else
        {
            UpdateReminderAsync().Ignore();
        }
    }

    /// <summary>Keeps a reminder for as long as the run is going, where the silo has a reminder service.</summary>
    private async Task UpdateReminderAsync()
    {
        if (ServiceProvider.GetService<IReminderRegistry>() is not { } reminders)
        {
            return;
        }

        try
        {
            var id = this.GetGrainId();
            var reminder = await reminders.GetReminder(id, ReminderName);
            if (_driver is not null && reminder is null)
            {
                await reminders.RegisterOrUpdateReminder(id, ReminderName, ReminderPeriod, ReminderPeriod);
            }
            else if (_driver is null && reminder is not null && !_isLeaving)
            {
                await reminders.UnregisterReminder(id, reminder);
            }
        }
        catch (Exception error)
        {
            services.Log.StoreAway(Run, error.Message);
        }
    }

    /// <summary>Carries out a request in its turn, and makes a reply of its outcome.</summary>
    private async Task<Reply> InTurnAsync(string kind, string? text, Func<Task> request)
    {
        try
        {
            var isDone = await _requests.TryRunAsync(kind, text, async () =>
            {
                await ConfirmOwnershipAsync();
                await request();
            });
            return isDone ? Answer() : new(null, Refusal.Busy);
        }
        catch (CheckpointTakenException)
        {
            StandAsideAsync().Ignore();
            return new(null, Refusal.Busy);
        }
        catch (RunNotFoundException)
        {
            // Orleans forwards a call past only two deactivations, and a deleted run's workers could cause more.
            if (kind != ReviveForWorker)
            {
                DeactivateOnIdle();
            }

            return new(null, Refusal.NotFound);
        }
        catch (RunConflictException conflict)
        {
            return new(null, Refusal.Conflict, [conflict.Message]);
        }
        catch (InvalidInputException invalid)
        {
            return new(null, Refusal.Invalid, [.. invalid.Problems]);
        }
        catch (Exception error)
        {
            // Not every store's exceptions can travel between silos.
            throw new IOException(error.Message);
        }
    }

    private Reply Answer()
    {
        var status = _driver?.Status ?? _outcome?.Status;
        return new(status is null ? null : JsonSerializer.SerializeToUtf8Bytes(status, Json.Compact));
    }
}
