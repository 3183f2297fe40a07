using System.Numerics;
using RnS.Engine;
using RnS.Procedures;
using RnS.Results;

namespace RnS.Grains.Coordination;

/// <summary>Keeps a run's status fresh, on about a fortieth of the coordinator's time.</summary>
internal sealed class StatusTracker(Selection selection, RunStatus before, TimeProvider time)
{
    private const int MostLeaders = 12;
    private const int MostHistory = 400;

    /// <summary>The pause after computing a status is this many times as long as that took.</summary>
    private const int PausePerCost = 40;

    /// <summary>A total this large comes from an order that only its stopping rule ends.</summary>
    private const long OpenEnded = Order.Unbounded / 2;

    /// <summary>One band for each power of two that a count can reach.</summary>
    private const int EffortBands = 64;

    private static readonly TimeSpan LeastPause = TimeSpan.FromMilliseconds(20);

    private readonly long _began = time.GetTimestamp();
    private readonly long _replicationsBefore = selection.State.Replications;
    private readonly double _secondsBefore = before.Seconds;
    private List<HistoryPoint> _history =
    [
        .. before.History.Where(point => point.Replications <= selection.State.Replications),
    ];
    private Timing _spent = before.Spent ?? new();
    private TimeSpan _due;
    private TimeSpan _lastCost;

    public RunStatus Status { get; private set; } = before;

    public static RunStatus InitialStatus(string run, string name, Study study) =>
        new()
        {
            Id = run,
            Name = name,
            State = RunState.Running,
            Procedure = study.Info.Name,
            Goal = study.Options.Goal,
            Measure = study.Options.Measure.ToString(),
            Systems = study.Problem.K,
            Open = study.Problem.K,
            Delta = study.Options.Delta,
            Confidence = study.Options.Confidence,
            Budget = study.Options.Budget,
        };

    public void AddSimulation(int simulated, double seconds) =>
        _spent = _spent with
        {
            Simulated = _spent.Simulated + simulated,
            SimulationSeconds = _spent.SimulationSeconds + seconds,
        };

    public void Refresh(int openOrders, WorkerRegistry workers)
    {
        var now = time.GetElapsedTime(_began);
        if (now < _due)
        {
            return;
        }

        Status = ComputeStatus(openOrders, workers);

        // The lesser of the last two costs counts, so that one slow turn, such as a collection, cannot freeze the
        // status.
        var cost = time.GetElapsedTime(_began) - now;
        var typicalCost = cost < _lastCost ? cost : _lastCost;
        _due = now + LeastPause + (PausePerCost * typicalCost);
        _lastCost = cost;
    }

    public RunStatus Conclude(SelectionResult result, WorkerRegistry workers)
    {
        var status = ComputeStatus(
            result.Status == SelectionStatus.Selected ? result.Selected.Count : Status.Open,
            workers
        );
        return status with
        {
            State = result.Status switch
            {
                SelectionStatus.Selected => RunState.Selected,
                SelectionStatus.Stopped => RunState.Stopped,
                _ => RunState.Failed,
            },
            Progress = result.Status == SelectionStatus.Selected ? 1 : status.Progress,
            SecondsLeft = null,
            CertifiedGap = result.Guarantee.Withdrawn is null ? status.CertifiedGap : null,
            Silos = [.. status.Silos.Select(silo => silo with { Busy = 0 })],
            Result = result with { Timing = _spent with { Seconds = status.Seconds } },
        };
    }

    private RunStatus ComputeStatus(int openOrders, WorkerRegistry workers)
    {
        var state = selection.State;
        var elapsed = time.GetElapsedTime(_began).TotalSeconds;
        var assessment = selection.Study.Procedure.Assess(state);
        var picked = assessment.Selected.Where(i => state[i].N > 0).Take(MostLeaders).ToList();
        SystemEstimate[] leaders =
        [
            .. picked.Concat(selection.Rivals(assessment, MostLeaders - picked.Count)).Select(selection.Describe),
        ];
        var point = new HistoryPoint(
            _secondsBefore + elapsed,
            state.Replications,
            assessment.Open ?? openOrders,
            assessment.FiniteGap(),
            leaders.FirstOrDefault()?.Estimate
        );
        AddToHistory(point);
        var expected = ExpectedReplications(assessment);
        var gained = state.Replications - _replicationsBefore;
        return Status with
        {
            Replications = state.Replications,
            Rounds = state.Rounds,
            Open = point.Open,
            CertifiedGap = point.CertifiedGap,
            Progress = expected > 0 ? state.Replications / expected : null,
            Seconds = point.Seconds,
            SecondsLeft = gained > 0 && elapsed > 1 ? (expected - state.Replications) * elapsed / gained : null,
            Spent = _spent,
            Leaders = leaders,
            History = [.. _history],
            Effort = Effort(state),
            Silos = workers.Loads,
        };
    }

    /// <summary>The forecast total, or null if an order is open-ended and the procedure has no forecast.</summary>
    private double? ExpectedReplications(Assessment assessment)
    {
        double? budget = selection.Study.Options.Budget;
        var expected = selection.Study.Info.IsFixedBudget ? budget!.Value : ExpectedWithoutBudget(assessment);
        if (expected < OpenEnded)
        {
            return Math.Max(selection.State.Replications, Math.Min(expected, budget ?? expected));
        }

        return budget;
    }

    private double ExpectedWithoutBudget(Assessment assessment)
    {
        var state = selection.State;
        var ordered =
            state.Replications
            + selection.Round.Orders.Sum(order => selection.IsMet(order) ? 0.0 : order.Target - state[order.System].N);
        if (assessment.ExpectedReplications is not { } forecast)
        {
            return ordered;
        }

        return ordered >= OpenEnded ? forecast : Math.Max(ordered, forecast);
    }

    /// <summary>
    /// Keeps points about evenly spread in time: the newest replaces the one before until it is far enough on.
    /// </summary>
    private void AddToHistory(HistoryPoint point)
    {
        if (_history is [.., var older, _] && point.Seconds - older.Seconds < point.Seconds / MostHistory)
        {
            _history.RemoveAt(_history.Count - 1);
        }

        _history.Add(point);
        if (_history.Count > MostHistory)
        {
            _history = [.. _history.Where((_, i) => i % 2 == 0)];
        }
    }

    private static EffortBand[] Effort(SelectionState state)
    {
        var bands = new (int Systems, long Replications)[EffortBands];
        foreach (ref readonly var summary in state.Summaries)
        {
            ref var band = ref bands[BitOperations.Log2((ulong)summary.N)];
            band.Systems += summary.N > 0 ? 1 : 0;
            band.Replications += summary.N;
        }

        return
        [
            .. bands
                .Select((band, i) => new EffortBand(1L << i, (2L << i) - 1, band.Systems, band.Replications))
                .Where(band => band.Systems > 0),
        ];
    }
}
