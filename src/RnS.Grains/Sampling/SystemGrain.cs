using System.Diagnostics;
using Orleans.Concurrency;
using Orleans.Placement;
using RnS.Engine;
using RnS.Grains.Contracts;
using RnS.Grains.Telemetry;
using RnS.Grains.Workers;
using RnS.Procedures;

namespace RnS.Grains.Sampling;

/// <summary>
/// One simulated system. It has its replications simulated on the slots of whichever silo pulled the lease, folds
/// them, decides for itself when its order is met, and returns only the summary.
/// </summary>
[Reentrant, PreferLocalPlacement, CollectionAgeLimit(Minutes = 2), GrainType("rns.system")]
internal sealed class SystemGrain(IGrainContext context, Workshops workshops, IGrainRuntime runtime)
    : IGrainBase,
        ISystemGrain
{
    private readonly LongPoll<Report> _leases = new();
    private (int Pass, Task<double[]>? Work) _sampleStatistics;
    private Workshop? _shop;
    private Tally? _tally;
    private int _system,
        _working;
    private bool _isKept;

    public IGrainContext GrainContext => context;

    public ValueTask<Report?> WorkAsync(Lease lease)
    {
        if (_shop is null && workshops.Find(Term.TermOf(lease.Worker)) is { } shop)
        {
            (_shop, _system, _tally) = (
                shop,
                lease.System,
                new(shop.Sampler, shop.Study.Procedure.Samples == SampleStorage.Coordinator)
            );
            shop.Enter(_system, context);
        }

        if (_shop is null || _shop.Closing.IsCancellationRequested)
        {
            this.DeactivateOnIdle();
            throw new OperationCanceledException("This silo is not working on the run.");
        }

        return AnswerAsync(lease, _shop, _tally!);
    }

    public Task OnDeactivateAsync(DeactivationReason reason, CancellationToken token)
    {
        _shop?.Leave(_system, context);
        return Task.CompletedTask;
    }

    private async ValueTask<Report?> AnswerAsync(Lease lease, Workshop shop, Tally tally)
    {
        var report = await _leases.AskAsync(lease, started => CarryOutAsync(started, shop, tally));
        if (report is not null && _working == 0 && tally.Pass.IsCrowded && tally.IsMet && !tally.HoldsSpareValues)
        {
            this.DeactivateOnIdle();
        }

        if (tally.HoldsSpareValues != _isKept)
        {
            // Values that wait behind a long replication must outlast the usual idle time.
            _isKept = !_isKept;
            runtime.DelayDeactivation(context, _isKept ? TimeSpan.FromDays(30) : TimeSpan.Zero);
        }

        return report;
    }

    private async Task<Report> CarryOutAsync(Lease lease, Workshop shop, Tally tally)
    {
        using var activity = EngineTraces
            .Start("system", lease, ActivityKind.Internal)
            ?.SetTag("rns.system", shop.Study.Systems[_system].Name);
        _working++;
        try
        {
            var wanted = tally.Follow(lease);
            var report = tally.Answer(
                lease,
                wanted is null && lease.Done is null ? null : await GenerateAsync(wanted ?? lease, shop)
            );
            return tally.Pass.WantsSampleStatistics && tally.IsMet
                ? report with
                {
                    SampleStatistics = await SampleStatisticsOnceAsync(lease, tally.Pass, report.Summary.N, shop),
                }
                : report;
        }
        catch (Exception error) when (Report.Lost(lease, error) is { Fault: not null } faulted)
        {
            return faulted;
        }
        finally
        {
            _working--;
        }
    }

    /// <summary>Values that will be resampled are stored before they are reported, so that a crash does not cost them.</summary>
    private async ValueTask<Generated> GenerateAsync(Lease lease, Workshop shop)
    {
        var range = lease.Done ?? (lease.Worker == shop.Worker ? await shop.GenerateAsync(lease) : null);
        while (range is null)
        {
            shop.Closing.ThrowIfCancellationRequested();
            range = await runtime.GrainFactory.GetGrain<IWorkerGrain>(lease.Worker).GenerateAsync(lease);
        }

        if (shop.Study.Procedure.Samples == SampleStorage.System && range.Values.Length > 0)
        {
            await shop.Store.WriteSamplesAsync(shop.Run, _system, range.First, range.Values);
        }

        return range;
    }

    private Task<double[]> SampleStatisticsOnceAsync(Lease lease, Pass pass, long count, Workshop shop)
    {
        if (_sampleStatistics.Pass != pass.Number || _sampleStatistics.Work is null or { IsFaulted: true })
        {
            _sampleStatistics = (pass.Number, SampleStatisticsAsync(lease, pass, (int)count, shop));
        }

        return _sampleStatistics.Work!;
    }

    private async Task<double[]> SampleStatisticsAsync(Lease lease, Pass pass, int count, Workshop shop)
    {
        var samples = await shop.Store.ReadSamplesAsync(shop.Run, _system);
        var had = samples.Length;
        Array.Resize(ref samples, count);
        while (had < count)
        {
            // The store has lost values that the summary includes, so make them again.
            var again = lease with
            {
                Done = null,
                Worker = shop.Worker,
                MayStop = false,
                First = had,
                Count = Math.Min(count - had, Sampler.MaxBatch),
            };
            var range = await GenerateAsync(again, shop);
            range.Values.CopyTo(samples, had);
            had += range.Failure is null
                ? range.Values.Length
                : throw new RunFaultException($"Lost samples could not be simulated again. {range.Failure}");
        }

        return await shop.Lane.RunAsync(shop.Study, (study, _) =>
            study.Procedure.SampleStatistics(samples, pass.Parameters, study.Streams(_system))
        );
    }
}
