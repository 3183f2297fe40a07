using System.Diagnostics;
using RnS.Engine;
using RnS.Modelling;
using RnS.Results;
using RnS.Scheduling;

namespace RnS.Library;

/// <summary>Drives a selection on several threads of this process, with no grains.</summary>
internal sealed class ParallelLoop
{
    /// <summary>How long a lease should take: long enough to hide the lock, and short enough to share evenly.</summary>
    private const double LeaseSeconds = 0.002;

    /// <summary>Stands in for a time too short for the clock to measure.</summary>
    private const double LeastSeconds = 1e-9;

    /// <summary>How many replications of an order that may stop can always be out for each thread.</summary>
    private const int LookaheadPerWorker = 2;

    /// <summary>Guards the fields below. It is a monitor rather than a Lock because idle threads wait on it.</summary>
    private readonly object _gate = new();
    private readonly Selection _selection;
    private readonly InProcessScheduler _scheduler;
    private int _idleThreads;
    private double _simulationSeconds;
    private long _simulated;

    private ParallelLoop(Study study, int workers)
    {
        _selection = new(study);
        _scheduler = new(_selection, workers, LookaheadPerWorker * workers);
    }

    public static async Task<SelectionResult> RunAsync(
        Study study,
        int workers,
        IProgress<SelectionProgress>? progress,
        CancellationToken cancellation
    )
    {
        var clock = Stopwatch.StartNew();
        var loop = new ParallelLoop(study, workers);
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
            var state = _selection.State;
            var assessment = _selection.Study.Procedure.Assess(state);
            return new()
            {
                Replications = state.Replications,
                Rounds = state.Rounds,
                Leader = state[assessment.Selected[0]].N > 0 ? _selection.Describe(assessment.Selected[0]) : null,
                CertifiedGap = assessment.FiniteGap(),
            };
        }
    }

    /// <summary>As many replications as the last lease suggests will fit the time, but at most twice as many.</summary>
    private static int NextLeaseSize(int size, in SimulatedRange last)
    {
        var fitting = LeaseSeconds * last.Batch.Values.Length / (last.Seconds + LeastSeconds);
        return (int)Math.Clamp(fitting, 1, Math.Min(2 * size, Sampler.MaxBatch));
    }

    /// <summary>One thread's life. It holds the lock only to take work and to hand it back.</summary>
    private void Work(ISimulator simulator, CancellationToken cancellation)
    {
        using var wakeOnCancel = cancellation.Register(WakeIdleThreads);
        double[] buffer = [];
        var size = 1;
        while (WaitForWork(size, cancellation, out var lease, out var job))
        {
            if (lease?.Rerun is { } rerun)
            {
                var start = Stopwatch.GetTimestamp();
                var outputs = rerun.Simulate(_selection.Study, simulator, cancellation);
                CompleteRerun(LeaseReport.OfRerun(lease, outputs, Stopwatch.GetElapsedTime(start).TotalSeconds));
            }
            else if (lease is not null)
            {
                if (buffer.Length < lease.Count)
                {
                    buffer = new double[Math.Max(size, lease.Count)];
                }

                var range = Simulate(lease, simulator, buffer, cancellation);
                size = NextLeaseSize(size, range);
                Complete(lease, range);
            }
            else
            {
                Complete(job!, job!.Compute());
            }
        }
    }

    /// <summary>Gives either a lease or a job. False once the selection has ended or is cancelled.</summary>
    private bool WaitForWork(int size, CancellationToken cancellation, out Lease? lease, out StatisticsJob? job)
    {
        lock (_gate)
        {
            while (!_scheduler.IsFinished && !cancellation.IsCancellationRequested)
            {
                job = _scheduler.TakeStatisticsJob();
                lease = job is null ? _scheduler.Take(size) : null;
                if (job is not null || lease is not null)
                {
                    return true;
                }

                // Taking can itself finish an order, and so bring a job or the end.
                if (!_scheduler.HasStatisticsJobs && !_scheduler.IsFinished)
                {
                    _idleThreads++;
                    Monitor.Wait(_gate);
                    _idleThreads--;
                }
            }

            WakeIdleThreads();
        }

        lease = null;
        job = null;
        return false;
    }

    private SimulatedRange Simulate(Lease lease, ISimulator simulator, double[] buffer, CancellationToken cancellation)
    {
        var start = Stopwatch.GetTimestamp();
        var batch = _selection.Sampler.Generate(
            simulator,
            lease.OrderToSimulate,
            lease.From,
            lease.Pass.Parameters,
            lease.First,
            buffer.AsMemory(0, lease.Count),
            cancellation
        );
        var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;

        // The values may have to wait for earlier ones, while the buffer is used again.
        return new(batch with { Values = batch.Values.ToArray() }, seconds);
    }

    private void Complete(Lease lease, in SimulatedRange range)
    {
        lock (_gate)
        {
            _simulationSeconds += range.Seconds;
            _simulated += range.Batch.Values.Length;
            _scheduler.Complete(lease, range);
            WakeIdleThreads();
        }
    }

    private void CompleteRerun(in LeaseReport report)
    {
        lock (_gate)
        {
            _simulationSeconds += report.Seconds;
            _simulated += report.Simulated;
            _scheduler.CompleteRerun(report);
            WakeIdleThreads();
        }
    }

    private void Complete(StatisticsJob job, double[] statistics)
    {
        lock (_gate)
        {
            _scheduler.Complete(job, statistics);
            WakeIdleThreads();
        }
    }

    private void WakeIdleThreads()
    {
        lock (_gate)
        {
            if (_idleThreads > 0)
            {
                Monitor.PulseAll(_gate);
            }
        }
    }
}
