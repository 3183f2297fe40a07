using System.Runtime.InteropServices;
using RnS.Modelling;
using RnS.Procedures;

namespace RnS.Engine;

/// <summary>
/// Drives a selection on the calling thread, one order after another. It uses no scheduler, so the tests take its
/// result as the one that every other driver must match to the last bit.
/// </summary>
internal sealed class PlainLoop(Selection selection, ISimulator simulator, CancellationToken cancellation = default)
{
    private readonly Dictionary<int, List<double>> _samples = [];
    private double[] _buffer = [];

    /// <summary>Runs one trial to its end.</summary>
    /// <exception cref="ModelFailedException">A replication failed.</exception>
    public static Selection Run(Study study, long trial = 0, CancellationToken cancellation = default)
    {
        using var simulator = study.Model.CreateSimulator(new(study.Options.Output));
        var selection = new Selection(study, trial);
        new PlainLoop(selection, simulator, cancellation).Finish();
        return selection;
    }

    public void Finish()
    {
        while (Step()) { }
    }

    /// <summary>Carries out one pass, or one step of reruns. False when the selection has ended.</summary>
    public bool Step()
    {
        if (!selection.Advance())
        {
            return false;
        }

        if (selection.IsRerunning)
        {
            foreach (var rerun in selection.Reruns.Outstanding())
            {
                selection.Reruns.Record(rerun, rerun.Simulate(selection.Study, simulator, cancellation));
            }

            return true;
        }

        for (var i = 0; i < selection.Orders.Count; i++)
        {
            CarryOut(selection.Orders[i]);
        }

        return true;
    }

    private void CarryOut(in Order order)
    {
        var state = selection.State;
        var procedure = selection.Study.Procedure;
        var roundParameters = selection.Round.Parameters;
        var kept = procedure.Samples == SampleStorage.System ? KeptSamples(order.System) : null;
        while (!selection.IsMet(order))
        {
            var from = state[order.System];
            var batch = selection.Sampler.Generate(
                simulator,
                order,
                from,
                roundParameters,
                from.N,
                Buffer(order.Target - from.N),
                cancellation
            );
            selection.Record(order, batch, kept);
            if (batch.Failure is { } failure && !selection.IsMet(order))
            {
                throw failure;
            }
        }

        if (selection.NeedsSampleStatistics(order.System))
        {
            var streams = selection.Study.Streams(order.System, selection.Trial);
            var statistics = procedure.SampleStatistics(CollectionsMarshal.AsSpan(kept), roundParameters, streams);
            selection.RecordSampleStatistics(order.System, statistics);
        }
    }

    /// <summary>A system's samples, generated again if the selection was restored without them.</summary>
    private List<double> KeptSamples(int system)
    {
        if (!_samples.TryGetValue(system, out var kept))
        {
            kept = [];
            _samples[system] = kept;
        }

        var count = selection.State[system].N;
        while (kept.Count < count)
        {
            var batch = selection.Sampler.Generate(
                simulator,
                new(system, count),
                default,
                [],
                kept.Count,
                Buffer(count - kept.Count),
                cancellation
            );
            if (batch.Failure is not null)
            {
                throw batch.Failure;
            }

            kept.AddRange(batch.Values.Span);
        }

        return kept;
    }

    private Memory<double> Buffer(long wanted)
    {
        var length = (int)Math.Min(wanted, Sampler.MaxBatch);
        if (_buffer.Length < length)
        {
            _buffer = new double[Math.Min(2 * length, Sampler.MaxBatch)];
        }

        return _buffer.AsMemory(0, length);
    }
}
