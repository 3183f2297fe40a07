using System.Diagnostics;
using Orleans.Concurrency;
using Orleans.Placement;
using RnS.Engine;
using RnS.Grains.Contracts;
using RnS.Grains.Telemetry;
using RnS.Grains.Workers;
using RnS.Procedures;
using RnS.Scheduling;

namespace RnS.Grains.Systems;

/// <summary>
/// One simulated system. It has its replications simulated on the slots of whichever silo pulled the lease, folds
/// them, decides for itself when its order is met, and returns only the summary.
/// </summary>
[Reentrant, PreferLocalPlacement, CollectionAgeLimit(Minutes = 2), GrainType("rns.system")]
internal sealed class SystemGrain(
    IGrainContext context,
    SiloRunContexts contexts,
    IGrainRuntime runtime,
    TimeProvider time
) : IGrainBase, ISystemGrain
{
    /// <summary>Values that wait behind a long replication must outlast the usual idle time.</summary>
    private static readonly TimeSpan LifeWithWaitingValues = TimeSpan.FromDays(30);

    private readonly LongPoll<ReportMessage> _leases = new(time);
    private SiloRunContext? _run;
    private SystemAccumulator? _accumulator;
    private Task<double[]>? _sampleStatistics;
    private int _sampleStatisticsPass;
    private int _system;
    private int _leasesUnderWay;
    private bool _isCrowded;
    private bool _isKeptAlive;

    public IGrainContext GrainContext => context;

    public ValueTask<ReportMessage?> WorkAsync(LeaseMessage lease)
    {
        if (_run is null && contexts.Find(RunEpoch.EpochOf(lease.Worker)) is { } run)
        {
            var keepsValues = run.Study.Procedure.Samples == SampleStorage.Coordinator;
            _run = run;
            _system = lease.System;
            _accumulator = new(run.Sampler, keepsValues, id: Random.Shared.Next(1, int.MaxValue));
            run.Register(_system, context);
        }

        if (_run is null || _run.Closing.IsCancellationRequested)
        {
            this.DeactivateOnIdle();
            throw new OperationCanceledException("This silo is not working on the run.");
        }

        return AnswerAsync(lease, _run, _accumulator!);
    }

    public Task OnDeactivateAsync(DeactivationReason reason, CancellationToken token)
    {
        _run?.Unregister(_system, context);
        return Task.CompletedTask;
    }

    private async ValueTask<ReportMessage?> AnswerAsync(
        LeaseMessage lease,
        SiloRunContext run,
        SystemAccumulator accumulator
    )
    {
        var report = await _leases.AskAsync(lease, started => CarryOutAsync(started, run, accumulator));
        if (report is not null && _leasesUnderWay == 0 && _isCrowded && accumulator.IsMet && accumulator.IsEmpty)
        {
            this.DeactivateOnIdle();
        }

        var mustStayAlive = !accumulator.IsEmpty;
        if (mustStayAlive != _isKeptAlive)
        {
            _isKeptAlive = mustStayAlive;
            runtime.DelayDeactivation(context, mustStayAlive ? LifeWithWaitingValues : TimeSpan.Zero);
        }

        return report;
    }

    private async Task<ReportMessage> CarryOutAsync(
        LeaseMessage message,
        SiloRunContext run,
        SystemAccumulator accumulator
    )
    {
        using var activity = EngineTraces
            .Start("system", message, ActivityKind.Internal)
            ?.SetTag("rns.system", run.Study.Systems[_system].Name);
        _leasesUnderWay++;
        try
        {
            if (message.Pass.Number > accumulator.Pass.Number)
            {
                _isCrowded = message.Pass.IsCrowded;
            }

            var lease = message.ToLease();
            var wanted = accumulator.Begin(lease);
            var range = message.Simulated;
            if (range is null && wanted is not null)
            {
                range = await SimulateAsync(message with { First = wanted.First, Count = wanted.Count }, run);
            }

            if (range is not null && run.Study.Procedure.Samples == SampleStorage.System)
            {
                await StoreSamplesAsync(range, run);
            }

            var report = accumulator.Finish(lease, range?.ToRange() ?? SimulatedRange.Empty(lease));
            if (accumulator.Pass.WantsSampleStatistics && accumulator.IsMet)
            {
                var statistics = await SampleStatisticsAsync(message, accumulator.Pass, report.Summary.N, run);
                report = report with { SampleStatistics = statistics };
            }

            return ReportMessage.Of(report);
        }
        catch (Exception error) when (ReportMessage.IsFault(error))
        {
            return ReportMessage.Lost(message, error);
        }
        finally
        {
            _leasesUnderWay--;
        }
    }

    /// <summary>Has a range simulated on the silo of the worker that holds its lease.</summary>
    private async ValueTask<RangeMessage> SimulateAsync(LeaseMessage lease, SiloRunContext run)
    {
        if (lease.Worker == run.Worker)
        {
            return await run.GenerateAsync(lease);
        }

        var worker = runtime.GrainFactory.GetGrain<IWorkerGrain>(lease.Worker);
        while (true)
        {
            run.Closing.ThrowIfCancellationRequested();
            if (await worker.GenerateAsync(lease) is { } range)
            {
                return range;
            }
        }
    }

    /// <summary>
    /// Values that will be resampled are stored before they are reported, so that a crash does not cost them.
    /// </summary>
    private async Task StoreSamplesAsync(RangeMessage range, SiloRunContext run)
    {
        if (range.Values.Length > 0)
        {
            await run.Store.WriteSamplesAsync(run.RunId, _system, range.First, range.Values);
        }
    }

    /// <summary>Computes a pass's statistics once, however many of its leases find the order met.</summary>
    private Task<double[]> SampleStatisticsAsync(LeaseMessage lease, PassSettings pass, long count, SiloRunContext run)
    {
        if (_sampleStatistics is null || _sampleStatistics.IsFaulted || _sampleStatisticsPass != pass.Number)
        {
            _sampleStatisticsPass = pass.Number;
            _sampleStatistics = ComputeSampleStatisticsAsync(lease, pass, (int)count, run);
        }

        return _sampleStatistics;
    }

    private async Task<double[]> ComputeSampleStatisticsAsync(
        LeaseMessage lease,
        PassSettings pass,
        int count,
        SiloRunContext run
    )
    {
        var samples = await run.Store.ReadSamplesAsync(run.RunId, _system);
        var known = samples.Length;
        Array.Resize(ref samples, count);
        while (known < count)
        {
            // The store has lost values that the summary includes, so make them again.
            var missing = Math.Min(count - known, Sampler.MaxBatch);
            var range = await run.GenerateAsync(lease with { MayStop = false, First = known, Count = missing });
            await StoreSamplesAsync(range, run);
            if (range.Failure is not null)
            {
                throw new RunFaultException($"Lost samples could not be simulated again. {range.Failure}");
            }

            range.Values.CopyTo(samples, known);
            known += range.Values.Length;
        }

        return await run.Queue.RunAsync(run.Study, (study, _) =>
            study.Procedure.SampleStatistics(samples, pass.Parameters, study.Streams(_system))
        );
    }
}
