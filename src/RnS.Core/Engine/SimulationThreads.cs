using System.Diagnostics;
using RnS.Modelling;

namespace RnS.Engine;

/// <summary>Dedicated threads in this process, each with a simulator of its own.</summary>
internal static class SimulationThreads
{
    public const int MaxWorkers = 4096;

    /// <summary>A report may read a million systems. This pause holds reporting to a tenth of the time.</summary>
    private const int PausePerReportTime = 9;

    private static readonly TimeSpan LeastPause = TimeSpan.FromMilliseconds(100);

    /// <summary>
    /// Runs <paramref name="work"/> on every thread, and <paramref name="report"/> now and then, until all have
    /// returned. An exception stops them all and is thrown here. Cancellation only ends the work early.
    /// </summary>
    public static async Task RunAsync(
        Study study,
        int workers,
        Action<ISimulator, CancellationToken> work,
        Action? report,
        CancellationToken cancellation
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        void StopAllOnError(Action action)
        {
            try
            {
                action();
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested) { }
            catch
            {
                stop.Cancel();
                throw;
            }
        }

        void Work()
        {
            using var simulator = study.Model.CreateSimulator(new(study.Options.Output));
            StopAllOnError(() => work(simulator, stop.Token));
        }

        Task StartThread() =>
            Task.Factory.StartNew(Work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        var all = Task.WhenAll(Enumerable.Range(0, workers).Select(_ => StartThread()));
        try
        {
            var pause = LeastPause;
            while (report is not null)
            {
                await Task.WhenAny(all, Task.Delay(pause, CancellationToken.None)).ConfigureAwait(false);
                if (all.IsCompleted)
                {
                    break;
                }

                var start = Stopwatch.GetTimestamp();
                StopAllOnError(report);
                pause = LeastPause + (PausePerReportTime * Stopwatch.GetElapsedTime(start));
            }
        }
        finally
        {
            await all.ConfigureAwait(false);
        }
    }
}
