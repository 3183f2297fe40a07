using System.Diagnostics;
using RnS.Engine;
using RnS.Modelling;
using RnS.Procedures.FixedBudget;
using RnS.Streams;

namespace RnS.Planning;

/// <summary>
/// A few replications of a random sample of the systems, with more for those that may be near the best. It has random
/// numbers of its own, so choosing a procedure by it cannot bias the run.
/// </summary>
internal sealed class Pilot
{
    public const int DefaultReplications = 20_000,
        LeastReplications = 12,
        MostReplications = 10_000_000;
    public const double DefaultSeconds = 5;

    private const long Trial = -1;
    private const int MostProbed = 128;

    private readonly Study _study;
    private readonly ISimulator _simulator;
    private readonly CancellationToken _cancellation;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private double _timedSeconds;
    private long _timed;

    private Pilot(Study study, ISimulator simulator, CancellationToken cancellation) =>
        (_study, _simulator, _cancellation) = (study, simulator, cancellation);

    /// <summary>Takes at most <paramref name="replications"/>; if that is null, as many of the default as fit in the default time.</summary>
    /// <exception cref="ModelFailedException">A replication failed.</exception>
    public static (PilotSample Sample, PilotCost Cost) Run(
        Study study,
        int? replications,
        CancellationToken cancellation
    )
    {
        using var simulator = study.Model.CreateSimulator(new(study.Options.Output));
        return new Pilot(study, simulator, cancellation).Run(replications);
    }

    private (PilotSample, PilotCost) Run(int? replications)
    {
        var order = Enumerable.Range(0, _study.Problem.K).ToArray();
        new RandomStream(_study.Streams(0, Trial).Open(0, StreamFamily.Id("\0pilot"))).Shuffle(order);

        var (probed, rate) = Probe(Over(order[..1]), replications is null ? MostProbed : 1);
        var budget = (int)(
            replications - probed
            ?? Math.Clamp(
                (DefaultSeconds - _clock.Elapsed.TotalSeconds) / rate,
                LeastReplications - 2,
                DefaultReplications - probed
            )
        );

        // A variance or a quantile takes longer samples to judge than a mean.
        var each = _study.Options.Measure.IsMean ? 40 : 400;
        var count =
            order.Length <= 2 * budget / each ? order.Length : Math.Min(order.Length, Math.Max(2, budget / each));
        var (sampler, sample) = (Over(order[..count]), new PilotSample(_study.Problem, count));
        bool IsLate() => replications is null && _clock.Elapsed.TotalSeconds > 2 * DefaultSeconds;

        var first = Math.Min(budget / count, Math.Clamp(budget / (4 * count), 10, 100));
        foreach (var system in Enumerable.Range(0, count).TakeWhile(system => system < 2 || !IsLate()))
        {
            sample.Add(system, Draw(sampler, system, 0, first));
        }

        while (
            !IsLate()
            && sample.Unresolved() is { Count: > 0 } open
            && (budget - (int)sample.State.Replications) / open.Count is > 0 and var share
        )
        {
            foreach (var system in open.TakeWhile(_ => !IsLate()))
            {
                var n = (int)sample.State[system].N;
                sample.Add(system, Draw(sampler, system, n, Math.Min(n, share)));
            }
        }

        return (
            sample,
            new(sample.Count, probed + sample.State.Replications, _clock.Elapsed.TotalSeconds, _timedSeconds / _timed)
        );
    }

    /// <summary>Starts the model, and times ever longer ranges for up to a twentieth of the default time. The values are not kept.</summary>
    private (int Spent, double SecondsEach) Probe(Sampler sampler, int longest)
    {
        var (spent, rate) = (0, 0.0);
        for (
            var count = 1;
            count <= longest && (count <= 2 || _clock.Elapsed.TotalSeconds < DefaultSeconds / 20);
            count *= 2
        )
        {
            var length = Math.Max(1, count / 2);
            Draw(sampler, 0, spent, length);
            (spent, rate, _timedSeconds, _timed) = (spent + length, _timedSeconds / length, 0, 0);
        }

        return (spent, rate);
    }

    /// <summary>A sampler of some systems that orients and checks their outputs, and applies no procedure's transform.</summary>
    private Sampler Over(int[] systems)
    {
        var options = _study.Options with
        {
            Procedure = EqualAllocation.Info.Name,
            ProcedureOptions = new Dictionary<string, string>(),
            Budget = MostReplications,
            Top = 1,
            Measure = _study.Options.Measure.IsMean ? _study.Options.Measure : Measure.Mean,
        };
        return new(new(options, systems.Select(i => _study.Systems[i]), _study.Model), Trial);
    }

    private double[] Draw(Sampler sampler, int system, int first, int count)
    {
        var (values, start) = (new double[count], Stopwatch.GetTimestamp());
        var batch = sampler.Generate(_simulator, new(system, first + count), default, [], first, values, _cancellation);
        (_timedSeconds, _timed) = (_timedSeconds + Stopwatch.GetElapsedTime(start).TotalSeconds, _timed + count);
        return batch.Failure is { } failure
            ? throw new ModelFailedException(
                failure.SystemName,
                failure.Replication,
                $"{failure.Cause}\n  in:        the pilot",
                failure.InnerException
            )
            : values;
    }
}
