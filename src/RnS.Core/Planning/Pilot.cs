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
    public const int DefaultReplications = 20_000;
    public const int LeastReplications = 12;
    public const int MostReplications = 10_000_000;
    public const double DefaultSeconds = 5;

    /// <summary>Runs number their trials from 0, so this one has streams of its own.</summary>
    private const long Trial = -1;

    /// <summary>The most replications that are spent only on timing the model, and the most time.</summary>
    private const int MostProbed = 128;
    private const double ProbeSeconds = DefaultSeconds / 20;

    /// <summary>However slow the model, it is timed on this many replications.</summary>
    private const int LeastProbed = 2;

    /// <summary>
    /// The replications to allow for each sampled system. A variance or a quantile takes longer samples to judge than a
    /// mean.
    /// </summary>
    private const int PerSystemForMean = 40;
    private const int PerSystemForOtherMeasure = 400;

    /// <summary>The first stage takes one part in this many of the budget, within the limits below.</summary>
    private const int FirstStageDivisor = 4;
    private const int LeastFirstStage = 10;
    private const int MostFirstStage = 100;

    private readonly Study _study;
    private readonly ISimulator _simulator;
    private readonly CancellationToken _cancellation;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private double _timedSeconds;
    private long _timed;

    private Pilot(Study study, ISimulator simulator, CancellationToken cancellation)
    {
        _study = study;
        _simulator = simulator;
        _cancellation = cancellation;
    }

    /// <summary>
    /// Takes at most <paramref name="replications"/>; if that is null, as many of the default as fit in the default
    /// time.
    /// </summary>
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

        var (probed, secondsEach) = Probe(SamplerOf(order[..1]), replications is null ? MostProbed : 1);
        var budget = replications is { } most ? most - probed : DefaultBudget(probed, secondsEach);
        var count = SystemsToSample(budget);
        var sampler = SamplerOf(order[..count]);
        var sample = new PilotSample(_study.Problem, count);
        bool IsLate() => replications is null && _clock.Elapsed.TotalSeconds > 2 * DefaultSeconds;

        var wanted = Math.Clamp(budget / (FirstStageDivisor * count), LeastFirstStage, MostFirstStage);
        var firstStage = Math.Min(budget / count, wanted);
        foreach (var system in Enumerable.Range(0, count).TakeWhile(system => system < 2 || !IsLate()))
        {
            sample.Add(system, Draw(sampler, system, 0, firstStage));
        }

        // Each pass doubles the samples of the systems that are still unresolved, as far as the budget allows.
        while (!IsLate())
        {
            var unresolved = sample.Unresolved();
            var left = budget - (int)sample.State.Replications;
            if (unresolved.Count == 0 || left < unresolved.Count)
            {
                break;
            }

            foreach (var system in unresolved.TakeWhile(_ => !IsLate()))
            {
                var n = (int)sample.State[system].N;
                sample.Add(system, Draw(sampler, system, n, Math.Min(n, left / unresolved.Count)));
            }
        }

        var spent = probed + sample.State.Replications;
        return (sample, new(sample.Count, spent, _clock.Elapsed.TotalSeconds, _timedSeconds / _timed));
    }

    /// <summary>The replications that fit in what is left of the default time.</summary>
    private int DefaultBudget(int probed, double secondsEach)
    {
        var affordable = (DefaultSeconds - _clock.Elapsed.TotalSeconds) / secondsEach;
        return (int)Math.Clamp(affordable, LeastReplications - LeastProbed, DefaultReplications - probed);
    }

    /// <summary>
    /// All the systems if each can have half its allowance, and otherwise as many as can have the whole.
    /// </summary>
    private int SystemsToSample(int budget)
    {
        var systems = _study.Problem.K;
        var each = _study.Options.Measure.IsMean ? PerSystemForMean : PerSystemForOtherMeasure;
        return systems <= 2 * budget / each ? systems : Math.Min(systems, Math.Max(2, budget / each));
    }

    /// <summary>
    /// Starts the model, and times it on ranges that double the count so far. Only the last range's time is used, as
    /// the first ones include the start. The values are not kept.
    /// </summary>
    private (int Spent, double SecondsEach) Probe(Sampler sampler, int most)
    {
        var spent = 0;
        var secondsEach = 0.0;
        for (var total = 1; total <= most; total *= 2)
        {
            if (total > LeastProbed && _clock.Elapsed.TotalSeconds >= ProbeSeconds)
            {
                break;
            }

            var length = total - spent;
            Draw(sampler, 0, spent, length);
            spent = total;
            secondsEach = _timedSeconds / length;
            _timedSeconds = 0;
            _timed = 0;
        }

        return (spent, secondsEach);
    }

    /// <summary>
    /// A sampler of some systems that orients and checks their outputs, and applies no procedure's transform.
    /// </summary>
    private Sampler SamplerOf(int[] systems)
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
        var values = new double[count];
        var start = Stopwatch.GetTimestamp();
        var batch = sampler.Generate(_simulator, new(system, first + count), default, [], first, values, _cancellation);
        _timedSeconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
        _timed += count;
        if (batch.Failure is { } failure)
        {
            var cause = $"{failure.Cause}\n  in:        the pilot";
            throw new ModelFailedException(failure.SystemName, failure.Replication, cause, failure.InnerException);
        }

        return values;
    }
}
