using RnS.Engine;
using RnS.Results;
using RnS.Statistics;
using static System.FormattableString;

namespace RnS.Evaluation;

/// <summary>What is kept of one finished trial.</summary>
internal readonly record struct TrialOutcome(
    IReadOnlyList<int> Pick,
    GuaranteeKind Kind,
    bool IsStopped,
    bool IsWithdrawn,
    long Replications,
    int Rounds
)
{
    public static TrialOutcome Of(Selection selection)
    {
        var study = selection.Study;
        var state = selection.State;
        var assessment = study.Procedure.Assess(state);
        return new(
            assessment.Selected,
            assessment.Kind ?? study.Info.Kind,
            selection.Phase != Phase.Decided,
            selection.Result()
                is { Status: SelectionStatus.Selected, Guarantee: { Met: false, Kind: not GuaranteeKind.None } },
            state.Replications,
            state.Rounds
        );
    }
}

/// <summary>One procedure's running totals.</summary>
internal sealed class Scorecard(Study study, Truth truth)
{
    private long _good;
    private long _correct;
    private long _stopped;
    private long _withdrawn;
    private long _brokenPromises;
    private Summary _replications;
    private Summary _rounds;
    private Summary _gap;

    /// <summary>The weakest guarantee that any trial claimed.</summary>
    private GuaranteeKind _kind;

    private long Trials => _replications.N;

    public void Add(in TrialOutcome trial)
    {
        var (isGood, isCorrect, gap) = truth.Judge(trial.Pick);
        _good += isGood ? 1 : 0;
        _correct += isCorrect ? 1 : 0;
        _stopped += trial.IsStopped ? 1 : 0;
        _withdrawn += trial.IsWithdrawn ? 1 : 0;
        _kind = trial.Kind > _kind ? trial.Kind : _kind;

        var isBroken =
            trial.Kind == GuaranteeKind.CorrectSelection
                ? truth.LeadsByDelta && !isCorrect
                : trial.Kind != GuaranteeKind.None && !isGood;
        _brokenPromises += isBroken && !trial.IsStopped && !trial.IsWithdrawn ? 1 : 0;
        _replications = _replications.Add(trial.Replications);
        _rounds = _rounds.Add(trial.Rounds);
        _gap = _gap.Add(gap);
    }

    public ProcedureScore Score() =>
        new()
        {
            Procedure = study.Info.Name,
            Options = study.Options.ProcedureOptions is { Count: > 0 } options ? options : null,
            Guarantee = _kind,
            Trials = Trials,
            StoppedTrials = _stopped,
            WithdrawnTrials = _withdrawn,
            GoodSelectionRate = study.Options.Delta is null ? null : (double)_good / Trials,
            GoodSelectionInterval = study.Options.Delta is null ? null : Interval.OfRate(_good, Trials),
            CorrectSelectionRate = (double)_correct / Trials,
            CorrectSelectionInterval = Interval.OfRate(_correct, Trials),
            MeanReplications = _replications.Mean,
            MeanReplicationsInterval = Interval.OfMean(_replications),
            MeanRounds = _rounds.Mean,
            MeanRoundsInterval = Interval.OfMean(_rounds),
            MeanGap = _gap.Mean,
            MeanGapInterval = Interval.OfMean(_gap),
        };

    public IEnumerable<string> Warnings()
    {
        var label = Score().Label();
        if (_stopped > 0)
        {
            yield return Invariant($"The budget stopped {_stopped:N0} of {Trials:N0} trials of '{label}' ")
                + "before they had decided. They count with their leader as the pick, "
                + "so its rates carry no guarantee and its full cost is higher.";
        }

        if (_withdrawn > 0)
        {
            yield return Invariant($"'{label}' withdrew its guarantee in {_withdrawn:N0} of {Trials:N0} trials, ")
                + "as the outputs belied its assumptions. Their picks count in its rates.";
        }

        if (_kind == GuaranteeKind.CorrectSelection && !truth.LeadsByDelta)
        {
            yield return $"'{label}' promises nothing here, as the best does not lead by delta.";
        }

        if (Interval.OfRate(_brokenPromises, Trials).Low > study.Problem.Alpha)
        {
            yield return Invariant($"'{label}' falls short of its confidence of {study.Options.Confidence}: ")
                + Invariant($"its claim was wrong in {_brokenPromises:N0} of {Trials:N0} trials.");
        }
    }
}
