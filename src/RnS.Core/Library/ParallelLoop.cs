using System.Diagnostics;
using RnS.Engine;
using RnS.Modelling;
using RnS.Results;

namespace RnS.Library;

/// <summary>Drives a selection on several threads of this process, with no grains.</summary>
internal sealed class ParallelLoop
{
    /// <summary>How long a range should take: long enough to hide the lock, and short enough to share out evenly.</summary>
    private const double RangeSeconds = 0.002;

    /// <summary>A monitor, as idle threads wait on it.</summary>
    private readonly object _gate = new();
    private readonly Selection _selection;
    private readonly WorkBoard _board;
    private double _simulationSeconds;
    private long _simulated;

    private ParallelLoop(Study study, int workers)
    {
        _selection = new(study);
        _board = new(_selection, workers, leastLead: 2 * workers);
    }

    public static async Task<SelectionResult> RunAsync(
        Study study,
        int workers,
        IProgress<SelectionProgress>? progress,
        CancellationToken cancellation
    )
    {
        var (clock, loop) = (Stopwatch.StartNew(), new ParallelLoop(study, workers));
        Action? report = progress is null ? null : () => progress.Report(loop.Progress());
        await SimulationThreads.RunAsync(study, workers, loop.Work, report, cancellation).ConfigureAwait(false);
        report?.Invoke();
        return loop._selection.Result() with
        {
            Timing = new()
            {
                Seconds = clock.Elapsed.TotalSeconds,
                SimulationSeconds = loop._simulationSeconds,
                Simulated = loop._simulated,
            },
        };
    }

    private SelectionProgress Progress()
    {
        lock (_gate)
        {
            var (state, assessment) = (_selection.State, _selection.Study.Procedure.Assess(_selection.State));
            return new()
            {
                Replications = state.Replications,
                Rounds = state.Rounds,
                Leader = state[assessment.Selected[0]].N > 0 ? _selection.Describe(assessment.Selected[0]) : null,
                CertifiedGap = assessment.FiniteGap(),
            };
        }
    }

    private void Work(ISimulator simulator, CancellationToken cancellation)
    {
        using var wake = cancellation.Register(() => Change(() => { }));
        for (
            var length = 1;
            Next(length, cancellation) is var (range, statistics) && (range is not null || statistics is not null);

        )
        {
            if (statistics is var (system, compute))
            {
                var numbers = compute();
                Change(() => _board.PutSampleStatistics(system, numbers));
                continue;
            }

            var start = Stopwatch.GetTimestamp();
            var batch = _selection.Sampler.Generate(
                simulator,
                range!.Order,
                range.From,
                range.Parameters,
                range.First,
                new double[range.Count],
                cancellation
            );
            var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            length = (int)
                Math.Clamp(
                    RangeSeconds * batch.Values.Length / (seconds + 1e-9),
                    1,
                    Math.Min(2 * length, Sampler.MaxBatch)
                );
            Change(() =>
            {
                (_simulationSeconds, _simulated) = (_simulationSeconds + seconds, _simulated + batch.Values.Length);
                _board.Put(
                    range.Order.System,
                    batch,
                    isCut: batch.Values.Length < range.Count && batch.Failure is null
                );
            });
        }
    }

    /// <summary>Waits for a range or a digest to compute. There is neither once the selection has ended.</summary>
    private (Assignment? Range, (int System, Func<double[]> Compute)? SampleStatistics) Next(
        int length,
        CancellationToken cancellation
    )
    {
        lock (_gate)
        {
            while (!_board.IsFinished && !cancellation.IsCancellationRequested)
            {
                if (_board.TakeSampleStatistics() is { } statistics)
                {
                    return (null, statistics);
                }

                if (_board.Take(length) is { } range)
                {
                    return (range, null);
                }

                if (!_board.HasSampleStatistics)
                {
                    Monitor.Wait(_gate);
                }
            }

            return default;
        }
    }

    private void Change(Action change)
    {
        lock (_gate)
        {
            change();
            Monitor.PulseAll(_gate);
        }
    }
}
