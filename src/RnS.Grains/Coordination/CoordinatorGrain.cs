using System.Text;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Concurrency;
using Orleans.Timers;
using RnS.Experiments.Files;
using RnS.Grains.Contracts;
using RnS.Grains.Telemetry;
using RnS.Results;
using RnS.Storage;

namespace RnS.Grains.Coordination;

/// <summary>A run's life: submitted, going, stopped, resumed, deleted. Requests take turns; workers' visits do not wait for them.</summary>
[Reentrant, GrainType("rns.coordinator")]
internal sealed class CoordinatorGrain(IRunStore store, ExperimentCache experiments, ConductorServices services)
    : Grain,
        ICoordinatorGrain,
        IRemindable
{
    private const string ReminderName = "keep-going";
    private static readonly TimeSpan ReminderPeriod = TimeSpan.FromMinutes(1);

    /// <summary>Shorter than a call may last: loading millions of systems can take longer than either.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    /// <summary>A coordinator that was taken over is probably on a silo that has yet to learn it is dead, and must not take the run back.</summary>
    private static readonly TimeSpan StandAside = TimeSpan.FromSeconds(8);

    private readonly Dictionary<(string? Kind, string? Text), (Task Work, long Since)> _outlasting = [];
    private Task _requests = Task.CompletedTask;
    private Conductor? _conductor;
    private RunStatus? _status;
    private bool _leaving;

    private string Run => field ??= this.GetPrimaryKeyString();

    public Task<Reply> SubmitAsync(string resolved) => InTurnAsync(("submit", resolved), async () =>
        {
            var stored = await store.ReadAsync(Run, RunDocuments.Experiment);
            if (stored is null)
            {
                // A run exists once its experiment is stored, so the seal goes first.
                var experiment = await experiments.ParseAsync(resolved);
                await SealAsync(experiment);
                await StoreAsync(experiment);
                await StartAsync(experiment, before: null);
            }
            else
            {
                await (
                    Encoding.UTF8.GetString(stored) == resolved
                        ? ReviveAsync()
                        : throw new RunConflictException($"Run '{Run}' already exists, with another experiment.")
                );
            }
        });

    public Task<Reply> StatusAsync() =>
        _conductor is null ? InTurnAsync(default, ReviveAsync) : Task.FromResult(Answer());

    public Task<Reply> CancelAsync() => InTurnAsync(("cancel", null), async () =>
        {
            await ReviveAsync();
            _conductor?.Stop(Reporting.Cancelled);
            await (_conductor is null ? Task.CompletedTask : SettleAsync(_conductor));
        });

    public Task<Reply> ResumeAsync(string resolved) => InTurnAsync(("resume", resolved), async () =>
        {
            var stored = await store.ReadAsync(Run, RunDocuments.Experiment) ?? throw new RunNotFoundException(Run);
            if (_conductor is null)
            {
                var experiment = await experiments.ParseAsync(resolved);
                await experiments.CheckSealAsync(Run, experiment);

                // The old seal allows the amended experiment, but not the other way round.
                await StoreAsync(experiment);
                await SealAsync(experiment);
                await StartAsync(experiment, _status ?? await store.ReadStatusAsync(Run));
            }
            else if (Encoding.UTF8.GetString(stored) != resolved)
            {
                throw new RunConflictException($"Run '{Run}' is still going. Cancel it before changing it.");
            }
        });

    public Task<Reply> DeleteAsync() => InTurnAsync(("delete", null), async () =>
        {
            await ReviveAsync();
            await (
                _conductor is null
                    ? store.DeleteAsync(Run)
                    : throw new RunConflictException($"Run '{Run}' is still going. Cancel it first.")
            );
            _status = null;
            DeactivateOnIdle();
        });

    public Task<Immutable<Lease[]?>> ExchangeAsync(Visit visit)
    {
        if (_conductor is null && _status is null)
        {
            // A worker has outlived the last activation, so the run probably should be going.
            InTurnAsync(default, ReviveAsync).Ignore();
        }

        return Task.FromResult(new Immutable<Lease[]?>(_conductor?.Exchange(visit)));
    }

    public async Task ReceiveReminder(string reminderName, TickStatus status)
    {
        await InTurnAsync(default, ReviveAsync);
        await RemindAsync();
    }

    public override async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        _leaving = true;
        _conductor?.Abandon();
        await (_conductor?.Finished.WaitAsync(cancellationToken) ?? Task.CompletedTask);
    }

    /// <summary>Reads the stored status once, and starts a term if the run should be going.</summary>
    private async Task ReviveAsync()
    {
        if (_conductor is not null || _status is not null || _leaving)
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
            if (status is null or { State: RunState.Running })
            {
                // Loading takes time, in which another coordinator may have finished the run.
                var experiment = await experiments.LoadAsync(Run);
                status = await store.ReadStatusAsync(Run);
                await (
                    status is null or { State: RunState.Running } ? StartAsync(experiment, status) : Task.CompletedTask
                );
            }
        }
        catch (InvalidInputException error) when (status is not null)
        {
            status = status with { State = RunState.Failed, Error = error.Message };
            await store.WriteStatusAsync(status);
        }

        _status = _conductor is null ? status : null;
    }

    private async Task SealAsync(Experiment experiment) =>
        await store.WriteAsync(Run, RunDocuments.Model, await Task.Run(() => RunFingerprint.Of(experiment).ToJson()));

    private Task StoreAsync(Experiment experiment) =>
        store.WriteAsync(Run, RunDocuments.Experiment, Encoding.UTF8.GetBytes(experiment.Resolved));

    private async Task StartAsync(Experiment experiment, RunStatus? before)
    {
        var (selection, archive) = await Archive.OpenAsync(Run, experiment.Study, store, services);
        var status = Scoreboard.Blank(Run, experiment.Name, experiment.Study) with
        {
            Replications = selection.State.Replications,
            Seconds = before?.Seconds ?? 0,
            Spent = before?.Spent,
            History = before?.History ?? [],
        };
        try
        {
            await store.WriteStatusAsync(status);
            await store.RemoveAsync(Run, RunDocuments.Result);
            await store.RemoveAsync(Run, RunDocuments.Systems);
            ObjectDisposedException.ThrowIf(_leaving, this);
        }
        catch
        {
            archive.Dispose();
            throw;
        }

        (_status, _conductor) = (
            null,
            new(Run, experiment, selection, status, archive, new(Run, experiment.Study), services)
        );
        SettleAsync(_conductor).Ignore();
        RemindAsync().Ignore();
    }

    /// <summary>Waits for a term to end, and lets go of all but its last status.</summary>
    private async Task SettleAsync(Conductor conductor)
    {
        var status = await conductor.Finished;
        if (_conductor == conductor)
        {
            (_conductor, _status) = (null, status);
            if (status is not null)
            {
                RemindAsync().Ignore();
            }
            else if (!_leaving)
            {
                _leaving = true;
                await Task.Delay(StandAside, services.Time);
                DeactivateOnIdle();
            }
        }
    }

    /// <summary>Keeps a reminder for as long as the run is going, where the silo has a reminder service.</summary>
    private async Task RemindAsync()
    {
        try
        {
            if (ServiceProvider.GetService<IReminderRegistry>() is { } reminders)
            {
                var reminder = await reminders.GetReminder(this.GetGrainId(), ReminderName);
                await (
                    (_conductor, reminder) switch
                    {
                        (not null, null) => reminders.RegisterOrUpdateReminder(
                            this.GetGrainId(),
                            ReminderName,
                            ReminderPeriod,
                            ReminderPeriod
                        ),
                        (null, not null) => reminders.UnregisterReminder(this.GetGrainId(), reminder),
                        _ => Task.CompletedTask,
                    }
                );
            }
        }
        catch (Exception error)
        {
            services.Log.StoreAway(Run, error.Message);
        }
    }

    /// <summary>A request that outlasts its call goes on, and the caller's repeat of it gets its outcome.</summary>
    private async Task<Reply> InTurnAsync((string? Kind, string? Text) key, Func<Task> request)
    {
        async Task AfterAsync(Task before)
        {
            await before.ConfigureAwait(
                ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
            );
            await request();
        }

        var work =
            _outlasting.Remove(key, out var earlier)
            && (!earlier.Work.IsCompleted || services.Time.GetElapsedTime(earlier.Since) < Patience)
                ? earlier.Work
                : _requests = AfterAsync(_requests);
        try
        {
            await work.WaitAsync(Patience);
            return Answer();
        }
        catch (RunNotFoundException)
        {
            DeactivateOnIdle();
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
        catch (TimeoutException) when (!work.IsFaulted)
        {
            _outlasting[key] = (work, services.Time.GetTimestamp());
            return new(null, Refusal.Busy);
        }
        catch (Exception error)
        {
            // Not every store's exceptions can travel between silos.
            throw new IOException(error.Message);
        }
    }

    private Reply Answer() =>
        new(
            (_conductor?.Status ?? _status) is { } status
                ? JsonSerializer.SerializeToUtf8Bytes(status, Json.Compact)
                : null
        );
}
