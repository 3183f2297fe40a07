using System.Numerics;
using RnS.Engine;
using RnS.Procedures;
using RnS.Results;

namespace RnS.Grains.Coordination;

/// <summary>Keeps a run's status fresh, on about a fortieth of the coordinator's time.</summary>
internal sealed class Scoreboard(Selection selection, RunStatus before, TimeProvider time)
{
    private const int Leaders = 12,
        MostHistory = 400,
        RestPerWork = 40;
    private static readonly TimeSpan LeastRest = TimeSpan.FromMilliseconds(20);

    private readonly long _began = time.GetTimestamp(),
        _replicationsBefore = selection.State.Replications;
    private readonly double _secondsBefore = before.Seconds;
    private List<HistoryPoint> _history =
    [
        .. before.History.Where(point => point.Replications <= selection.State.Replications),
    ];
    private Timing _spent = before.Spent ?? new();
    private TimeSpan _due,
        _lastCost;

    public RunStatus Status { get; private set; } = before;

    public static RunStatus Blank(string run, string name, Study study) =>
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

    public void Count(int simulated, double seconds) =>
        _spent = _spent with
        {
            Simulated = _spent.Simulated + simulated,
            SimulationSeconds = _spent.SimulationSeconds + seconds,
        };

    public void Refresh(int unfinished, Roster roster)
    {
        if (time.GetElapsedTime(_began) is var now && now >= _due)
        {
            Status = Survey(unfinished, roster);

            // One survey that was slow by chance, from compiling or a collection, must not freeze the status for forty times as long.
            var cost = time.GetElapsedTime(_began) - now;
            (_due, _lastCost) = (now + LeastRest + (RestPerWork * (cost < _lastCost ? cost : _lastCost)), cost);
        }
    }

    public RunStatus Conclude(SelectionResult result, Roster roster)
    {
        var status = Survey(result.Status == SelectionStatus.Selected ? result.Selected.Count : Status.Open, roster);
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
            Silos = [.. status.Silos.Select(silo => silo with { Busy = 0 })],
            Result = result with { Timing = _spent with { Seconds = status.Seconds } },
        };
    }

    private RunStatus Survey(int unfinished, Roster roster)
    {
        var (state, elapsed) = (selection.State, time.GetElapsedTime(_began).TotalSeconds);
        var assessment = selection.Study.Procedure.Assess(state);
        var picked = assessment.Selected.Where(i => state[i].N > 0).Take(Leaders).ToList();
        SystemEstimate[] leaders =
        [
            .. picked.Concat(selection.Rivals(assessment, Leaders - picked.Count)).Select(selection.Describe),
        ];
        var point = new HistoryPoint(
            _secondsBefore + elapsed,
            state.Replications,
            assessment.Open ?? unfinished,
            assessment.FiniteGap(),
            leaders.FirstOrDefault()?.Estimate
        );
        Remember(point);
        var (expected, gained) = (Expected(assessment), state.Replications - _replicationsBefore);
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
            Silos = roster.Loads,
        };
    }

    /// <summary>The forecast total, or null if an order is open-ended and the procedure has no forecast.</summary>
    private double? Expected(Assessment assessment)
    {
        var (state, budget) = (selection.State, (double?)selection.Study.Options.Budget);
        var ordered =
            state.Replications
            + selection.Round.Orders.Sum(order => selection.IsMet(order) ? 0.0 : order.Target - state[order.System].N);
        var expected =
            selection.Study.Info.IsFixedBudget ? budget!.Value
            : assessment.ExpectedReplications is { } forecast && ordered >= Order.Unbounded / 2 ? forecast
            : Math.Max(ordered, assessment.ExpectedReplications ?? 0);
        return expected < Order.Unbounded / 2
            ? Math.Max(state.Replications, Math.Min(expected, budget ?? expected))
            : budget;
    }

    /// <summary>Keeps points about evenly spread in time: the newest replaces the one before until it is far enough on.</summary>
    private void Remember(HistoryPoint point)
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
        var bands = new (int Systems, long Replications)[64];
        foreach (ref readonly var summary in state.Summaries)
        {
            ref var band = ref bands[BitOperations.Log2((ulong)summary.N)];
            band = (band.Systems + (summary.N > 0 ? 1 : 0), band.Replications + summary.N);
        }

        return
        [
            .. bands
                .Select((band, i) => new EffortBand(1L << i, (2L << i) - 1, band.Systems, band.Replications))
                .Where(band => band.Systems > 0),
        ];
    }
}
