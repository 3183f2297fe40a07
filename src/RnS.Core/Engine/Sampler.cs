using RnS.Modelling;
using RnS.Procedures;
using RnS.Statistics;
using static System.FormattableString;

namespace RnS.Engine;

/// <summary>
/// Oriented values of consecutive replications. A <see cref="Failure"/> belongs to the replication after the last
/// value, and matters only if an order turns out to need that one.
/// </summary>
internal readonly record struct Batch(long First, ReadOnlyMemory<double> Values, ModelFailedException? Failure = null)
{
    public long End => First + Values.Length;
}

/// <summary>Generates the values for a system's order, and folds them. Every driver uses this one class.</summary>
internal sealed class Sampler(Study study, long trial = 0)
{
    /// <summary>The most replications in one batch, which bounds memory and messages.</summary>
    public const int MaxBatch = 8192;

    private readonly Procedure _procedure = study.Procedure;
    private readonly double _sign = study.Problem.Sign;
    private readonly Measure _measure = study.Options.Measure;
    private readonly bool _allowsNegative = !study.Procedure.RefusesNegativeOutputs;
    private readonly (double Low, double High) _range = study.Options.Range
        ?? (-study.Procedure.LargestOutput, study.Procedure.LargestOutput);

    public bool IsMet(in Order order, in Summary summary, ReadOnlySpan<double> roundParameters) =>
        summary.N >= order.Target || (order.MayStop && _procedure.Stops(summary, roundParameters));

    /// <summary>
    /// Fills <paramref name="buffer"/> from replication <paramref name="first"/>. Where that continues
    /// <paramref name="from"/>, it ends as soon as the order is met, so that nothing is simulated in vain.
    /// </summary>
    public Batch Generate(
        ISimulator simulator,
        in Order order,
        Summary from,
        ReadOnlySpan<double> roundParameters,
        long first,
        Memory<double> buffer,
        CancellationToken cancellation
    )
    {
        var system = study.Systems[order.System];
        var streams = study.Streams(order.System, trial);
        var checksRule = order.MayStop && first == from.N;
        var step = checksRule ? simulator.Batch : buffer.Length;
        var done = 0;
        while (done < buffer.Length)
        {
            cancellation.ThrowIfCancellationRequested();
            var part = buffer.Span.Slice(done, Math.Min(step, buffer.Length - done));
            ModelFailedException? failure = null;
            try
            {
                simulator.Run(system, streams, first + done, part, cancellation);
            }
            catch (ModelFailedException error)
            {
                failure = error;
                part = part[..(int)Math.Clamp(error.Replication - first - done, 0, part.Length)];
            }

            foreach (ref var value in part)
            {
                if (Reject(order.System, first + done, value) is { } rejection)
                {
                    return new(first, buffer[..done], rejection);
                }

                value = Orient(value, first + done);
                done++;
            }

            if (checksRule)
            {
                from = Fold(order, from, roundParameters, part);
            }

            if (failure is not null || (checksRule && IsMet(order, from, roundParameters)))
            {
                return new(first, buffer[..done], failure);
            }
        }

        return new(first, buffer);
    }

    /// <summary>Adds the values that continue a summary, in index order, until the order is met.</summary>
    public Summary Fold(
        in Order order,
        Summary summary,
        ReadOnlySpan<double> roundParameters,
        ReadOnlySpan<double> values
    )
    {
        foreach (var value in values)
        {
            if (IsMet(order, summary, roundParameters))
            {
                break;
            }

            summary = summary.Add(value);
        }

        return summary;
    }

    /// <summary>Folds the part of a batch that continues a summary.</summary>
    public Summary Fold(in Order order, in Summary summary, ReadOnlySpan<double> roundParameters, in Batch batch)
    {
        var unfolded = batch.Values.Span[(int)(summary.N - batch.First)..];
        return Fold(order, summary, roundParameters, unfolded);
    }

    /// <summary>Why a raw output cannot be used, or null if it can.</summary>
    public ModelFailedException? Reject(int system, long replication, double output) =>
        output >= _range.Low && output <= _range.High && (_allowsNegative || output >= 0)
            ? null
            : new(study.Systems[system].Name, replication, RejectionCause(output));

    /// <summary>Turns a raw output into the value that is summarised. Adding zero clears the sign of −0.</summary>
    public double Orient(double output, long replication) =>
        _procedure.Transform((_sign * _measure.Observe(output)) + 0.0, replication);

    /// <summary>
    /// Whether a system's values were transformed alike. A procedure that cuts early values more tightly than late
    /// ones makes them drift, through no fault of the model's.
    /// </summary>
    public bool TreatsAlike(in Summary summary) =>
        _procedure.Transform(summary.High.Value, 0) == summary.High.Value
        && _procedure.Transform(-summary.Low.Value, 0) == -summary.Low.Value;

    private string RejectionCause(double output)
    {
        if (!double.IsFinite(output))
        {
            return Invariant($"returned {output}, which cannot be averaged.");
        }

        if (output < 0 && !_allowsNegative)
        {
            return Invariant($"returned {output}, but '{study.Info.Name}' needs outputs that are never negative. ")
                + "Use 'successive-elimination'.";
        }

        if (study.Options.Range is null)
        {
            return Invariant($"returned {output}; outputs must be smaller than {_range.High} in size.");
        }

        return Invariant($"returned {output}, outside 'range' [{_range.Low}, {_range.High}].");
    }
}
