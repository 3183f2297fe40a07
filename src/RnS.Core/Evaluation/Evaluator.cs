using System.Diagnostics;
using RnS.Engine;
using RnS.Modelling;
using static System.FormattableString;

namespace RnS.Evaluation;

/// <summary>
/// Repeats selections against known truth. Trials are scored in their own order, never in order of finishing: so the
/// report is the same for any number of workers, and an interrupted one does not favour the trials that end soonest.
/// </summary>
internal sealed class Evaluator
{
    private readonly Lock _gate = new();
    private readonly IReadOnlyList<Study> _studies;
    private readonly Truth _truth;
    private readonly Scorecard[] _cards;
    private readonly long _trials;

    /// <summary>
    /// Selections that finished before their turn to be scored. Job j is trial j / P of procedure j % P.
    /// </summary>
    private readonly Dictionary<long, (TrialOutcome Outcome, ModelFailedException? Failure)> _unscored = [];

    /// <summary>The outcomes so far of the trial that is being scored, one for each procedure.</summary>
    private readonly List<TrialOutcome> _trial = [];
    private long _jobsStarted;
    private long _nextToScore;
    private long _replications;
    private double _busySeconds;
    private volatile bool _hasFailed;

    private Evaluator(IReadOnlyList<Study> studies, int trials)
    {
        _studies = studies;
        _trials = trials;
        _truth = new(studies[0]);
        _cards = [.. studies.Select(study => new Scorecard(study, _truth))];
    }

    private long Scored => Interlocked.Read(ref _nextToScore) / _studies.Count;

    /// <summary>
    /// The studies differ only in their procedure, and trial t of each has the same random numbers. Trial 0 is the
    /// selection that <c>rns run</c> makes. <paramref name="progress"/> is given the number of finished trials.
    /// </summary>
    /// <exception cref="InvalidInputException">The truth is not known.</exception>
    /// <exception cref="ModelFailedException">The failure of the earliest trial that had one.</exception>
    public static async Task<EvaluationReport> RunAsync(
        IReadOnlyList<Study> studies,
        int trials,
        int workers,
        Action<long>? progress = null,
        CancellationToken cancellation = default
    )
    {
        var evaluator = new Evaluator(studies, trials);
        var clock = Stopwatch.StartNew();
        var threads = (int)Math.Min(workers, (long)trials * studies.Count);
        await SimulationThreads.RunAsync(
            studies[0],
            threads,
            evaluator.Work,
            progress is null ? null : () => progress(evaluator.Scored),
            cancellation
        );
        return evaluator.Report(clock.Elapsed.TotalSeconds);
    }

    private void Work(ISimulator simulator, CancellationToken cancellation)
    {
        while (!_hasFailed && !cancellation.IsCancellationRequested)
        {
            var job = Interlocked.Increment(ref _jobsStarted) - 1;
            if (job >= _trials * _studies.Count)
            {
                return;
            }

            var start = Stopwatch.GetTimestamp();
            var selection = new Selection(_studies[(int)(job % _studies.Count)], job / _studies.Count);
            (TrialOutcome, ModelFailedException?) ending;
            try
            {
                new PlainLoop(selection, simulator, cancellation).Finish();
                ending = (TrialOutcome.Of(selection), null);
            }
            catch (ModelFailedException error)
            {
                _hasFailed = true;
                var cause = Invariant(
                    $"{error.Cause}\n  trial:     {selection.Trial} of '{selection.Study.Info.Name}'"
                );
                ending = (default, new(error.SystemName, error.Replication, cause, error.InnerException));
            }

            lock (_gate)
            {
                _unscored[job] = ending;
                _busySeconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
                _replications += selection.State.Replications;
                ScoreInOrder();
            }
        }
    }

    /// <summary>
    /// A trial is scored once every procedure has finished it, so that all are compared on the same trials.
    /// </summary>
    private void ScoreInOrder()
    {
        while (_unscored.Remove(_nextToScore, out var ending))
        {
            if (ending.Failure is not null)
            {
                throw ending.Failure;
            }

            _trial.Add(ending.Outcome);
            Interlocked.Increment(ref _nextToScore);
            if (_trial.Count == _cards.Length)
            {
                foreach (var (card, outcome) in _cards.Zip(_trial))
                {
                    card.Add(outcome);
                }

                _trial.Clear();
            }
        }
    }

    private EvaluationReport Report(double seconds)
    {
        var options = _studies[0].Options;
        var cards = Scored > 0 ? _cards : [];
        return new()
        {
            Interrupted = Scored < _trials,
            Seed = options.Seed!.Value,
            Goal = options.Goal,
            Measure = options.Measure.ToString(),
            Systems = _studies[0].Problem.K,
            Top = options.Top,
            Delta = options.Delta,
            Confidence = options.Confidence,
            Budget = options.Budget,
            Results = [.. cards.Select(card => card.Score())],
            Warnings = [.. Warnings(), .. cards.SelectMany(card => card.Warnings())],
            Timing = new()
            {
                Seconds = seconds,
                SimulationSeconds = _busySeconds,
                Simulated = _replications,
            },
        };
    }

    private IEnumerable<string> Warnings()
    {
        if (Scored < _trials)
        {
            yield return Invariant($"The evaluation was stopped after {Scored:N0} of {_trials:N0} trials.");
        }

        if (_truth.AllAreGood)
        {
            yield return "Every system is within delta of the best, so any pick is good. "
                + "Only the rate of correct selection tells procedures apart.";
        }
        else if (_truth.HasGapOfDelta)
        {
            yield return "A system is exactly delta behind the best, and picking it counts as good.";
        }
    }
}
