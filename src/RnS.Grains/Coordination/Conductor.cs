using Microsoft.Extensions.Logging;
using RnS.Engine;
using RnS.Experiments.Files;
using RnS.Grains.Contracts;
using RnS.Grains.Telemetry;
using RnS.Results;
using RnS.Storage;

namespace RnS.Grains.Coordination;

/// <summary>What a coordinator needs from its silo.</summary>
internal sealed record ConductorServices(
    IGrainFactory Grains,
    IClusterMembershipService Cluster,
    TimeProvider Time,
    EngineMetrics Metrics,
    ILogger<Conductor> Log
);

/// <summary>Drives one term of a run, from its checkpoint to its end. All of it runs on the coordinator grain's scheduler.</summary>
internal sealed class Conductor
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(250);

    private readonly string _run,
        _term;
    private readonly Experiment _experiment;
    private readonly Selection _selection;
    private readonly Archive _archive;
    private readonly ConductorServices _services;
    private readonly Dispatcher _dispatcher;
    private readonly Roster _roster;
    private readonly Scoreboard _board;
    private readonly EngineTraces _traces;
    private readonly TaskCompletionSource _over = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly long _began;
    private long _passBegan;
    private string? _stoppedBy;
    private Exception? _fault;
    private bool _abandoned;

    public Conductor(
        string run,
        Experiment experiment,
        Selection selection,
        RunStatus before,
        Archive archive,
        EngineTraces traces,
        ConductorServices services
    )
    {
        (_run, _term, _experiment, _selection, _archive, _services) = (
            run,
            Term.Begin(run),
            experiment,
            selection,
            archive,
            services
        );
        _began = services.Time.GetTimestamp();
        _dispatcher = new(selection);
        _roster = new(_term, services.Grains, services.Time, Recall);
        _board = new(selection, before, services.Time);
        _traces = traces;
        Finished = ConductAsync();
    }

    public RunStatus Status => _board.Status;

    /// <summary>Completes when the outcome is stored, with the last status; or with null if the run is left to another term.</summary>
    public Task<RunStatus?> Finished { get; }

    public void Stop(string reason)
    {
        if (_over.TrySetResult())
        {
            _stoppedBy = reason;
        }
    }

    /// <summary>Ends the term but not the run: the checkpoint is saved, and the run stays marked as going.</summary>
    public void Abandon()
    {
        _abandoned = true;
        _over.TrySetResult();
    }

    public Lease[]? Exchange(Visit visit)
    {
        if (_over.Task.IsCompleted || Term.TermOf(visit.Worker) != _term)
        {
            return null;
        }

        try
        {
            Receive(visit);
            _roster.Greet(visit);
            if (_dispatcher.Failure is not null || (_dispatcher.Unfinished == 0 && !Advance()))
            {
                _over.TrySetResult();
                return null;
            }

            var leases = _dispatcher.Grant(visit, Math.Max(1, _roster.Slots));
            _traces.Sample(leases);
            _roster.NoteHunger(visit.Worker, isHungry: false);
            if (_dispatcher.HasWork)
            {
                _roster.WakeHungry();
            }

            _roster.NoteHunger(visit.Worker, visit.Leases + leases.Count < visit.Slots);
            return [.. leases];
        }
        catch (Exception error)
        {
            Fail(error);
            return null;
        }
    }

    private void Receive(Visit visit)
    {
        var before = _selection.State.Replications;
        foreach (var report in visit.Reports)
        {
            _dispatcher.Accept(report.Fault is null ? report : throw new RunFaultException(report.Fault));
            _board.Count(report.Simulated, report.Seconds);
        }

        _services.Metrics.LeasesRetried(visit.Reports.Count(report => report.IsLost));
        _services.Metrics.Folded(_selection.State.Replications - before);
    }

    private bool Advance()
    {
        if (_passBegan != 0)
        {
            _services.Metrics.RoundEnded(_services.Time.GetElapsedTime(_passBegan));
        }

        if (!_selection.Advance())
        {
            return false;
        }

        _passBegan = _services.Time.GetTimestamp();
        _dispatcher.Begin();
        _traces.BeginRound(_selection.State.Rounds, _dispatcher.Unfinished);
        _board.Refresh(_dispatcher.Unfinished, _roster);
        return true;
    }

    private void Recall(string worker)
    {
        if (_dispatcher.Recall(worker) is > 0 and var leases)
        {
            _services.Metrics.LeasesRetried(leases);
            using var inTrace = _traces.Enter();
            _services.Log.LeasesRecalled(_run, leases, Term.SiloOf(worker));
        }
    }

    private void Fail(Exception error)
    {
        _fault ??= error;
        _over.TrySetResult();
    }

    private async Task<RunStatus?> ConductAsync()
    {
        using var traces = _traces;
        using var gauges = _services.Metrics.Watch(() => (Status, _dispatcher.Unfinished));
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
        _roster.WakeAll();
        var status = await ConcludeAsync();
        _services.Log.RunEnded(
            _run,
            status?.State,
            _selection.State.Replications,
            status?.Error ?? _dispatcher.Failure
        );
        _traces.End(status);
        return status;
    }

    private async Task WatchAsync()
    {
        var (saving, mustered) = (Task.CompletedTask, _began);
        try
        {
            for (
                var going = Advance();
                going && !_over.Task.IsCompleted;
                await Task.WhenAny(_over.Task, Task.Delay(Tick, _services.Time))
            )
            {
                _roster.Muster(_services.Cluster.CurrentSnapshot, _services.Time.GetElapsedTime(mustered).TotalSeconds);
                mustered = _services.Time.GetTimestamp();
                _board.Refresh(_dispatcher.Unfinished, _roster);
                if (_dispatcher.HasWork)
                {
                    _roster.WakeHungry();
                }

                if (_services.Time.GetElapsedTime(_began) >= _experiment.TimeLimit)
                {
                    Stop(Reporting.TimeLimit);
                }
                else if (saving.IsCompleted)
                {
                    await saving;
                    saving = _archive.SaveProgressAsync(Status);
                }
            }
        }
        finally
        {
            _over.TrySetResult();
            await saving;
        }
    }

    private async Task<RunStatus?> ConcludeAsync()
    {
        try
        {
            if (_abandoned || _fault is CheckpointTakenException)
            {
                await (_fault is null ? _archive.SaveProgressAsync(Status, now: true) : Task.CompletedTask);
                return null;
            }

            if (_fault is not null)
            {
                return await _archive.SaveFaultAsync(Status, _fault);
            }

            if (_dispatcher.Failure is not null)
            {
                _services.Metrics.ModelFailed();
            }

            var status = _board.Conclude(_selection.Result(_stoppedBy, _dispatcher.Failure), _roster);
            await _archive.SaveOutcomeAsync(status, () => _abandoned);
            return status;
        }
        catch (Exception error)
        {
            return _abandoned || error is CheckpointTakenException
                ? null
                : await _archive.SaveFaultAsync(Status, error);
        }
        finally
        {
            _archive.Dispose();
        }
    }
}
