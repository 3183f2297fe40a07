using System.Collections.Concurrent;
using RnS.Procedures.Normal;
using RnS.Settings;
using RnS.Statistics.Constants;
using RnS.Streams;
using static System.FormattableString;

namespace RnS.Procedures.Bootstrapping;

/// <summary>
/// Lee and Nelson: all systems grow together until, in a share 1 − α of resamples, every pair's difference moves by
/// at most δ. That is so exactly when the range of the k deviations is at most δ, so each system resamples its own
/// data and returns only its sample statistics: its estimate of a quantile, whether that is tied, and B deviations.
/// </summary>
internal sealed class Bootstrap(Problem problem) : Procedure(problem)
{
    // The layout of a system's sample statistics.
    private const int QuantileAt = 0;
    private const int TiedAt = 1;
    private const int DeviationsAt = 2;

    /// <summary>The share c of the projected shortfall that one jump takes.</summary>
    private const double JumpShare = 0.8;

    /// <summary>
    /// A jump takes the coverage to be at least that of guessing, but at least this far below the confidence, or the
    /// jumps would shrink to nothing.
    /// </summary>
    private const double CoverageMargin = 0.25;

    /// <summary>How many resamples, or replications, must lie beyond a quantile before it is trusted.</summary>
    private const double LeastInTail = 10;

    private const double LeastDefaultResamples = 200;
    private const double MaxFirstStage = 1e8;

    /// <summary>The most deviations that the coordinator holds: 400 MB.</summary>
    private const double MaxDeviations = 5e7;

    private static readonly ulong Stream = StreamFamily.Id("\0bootstrap");
    private static readonly Setting First = StagedProcedure.FirstStageSetting("100") with
    {
        Description = "Replications of each system before the first resampling.",
    };
    private static readonly Setting Step = new(
        "step",
        SettingKind.Integer,
        "Replications added to each system in a round. By default it jumps ahead."
    )
    {
        Min = 1,
        Max = 1e9,
    };
    private static readonly Setting Resamples = new(
        "resamples",
        SettingKind.Integer,
        "Resamples in a round. By default 200, or 10/(1 - confidence) if that is more."
    )
    {
        Min = 10,
        Max = 1e6,
    };

    private readonly Measure _measure = problem.Options.Measure;
    private readonly int _resamples = (int)ResampleCount(problem);
    private readonly int? _step = problem.Integer(Step);
    private readonly ConcurrentDictionary<double, double> _rangeQuantiles = [];

    public static ProcedureInfo Info { get; } =
        new(
            "bootstrap",
            "Resamples the outputs, for any measure and any distribution.",
            GuaranteeKind.Asymptotic,
            "a delta small enough to need many replications, outputs without very heavy tails and, "
                + "for a quantile, continuous outputs",
            problem => new Bootstrap(problem)
        )
        {
            Settings = [First, Resamples, Step],
            AllowsCrn = true,
            AllowsTop = true,
            AllowsAnyMeasure = true,
            LeastBudget = problem => problem.K * FirstStage(problem),
            Forecast = Forecast,
            Refusals = Refusals,
        };

    public override SampleStorage Samples => SampleStorage.System;

    public override OutputAssumption Assumption => OutputAssumption.NormalEstimates;

    public override Round? Next(SelectionState state) =>
        Target(state) is { } target ? Round.All(Problem.K, target) with { WantsSampleStatistics = true } : null;

    public override Assessment Assess(SelectionState state) =>
        base.Assess(state) with
        {
            Open = Problem.K,
            Warnings = [.. Warnings(state)],
            Withdrawn = TiesAtQuantile(state),
        };

    /// <summary>A quantile is known only as of a system's last resampling.</summary>
    public override double Estimate(SelectionState state, int system)
    {
        if (_measure.Kind == MeasureKind.Quantile)
        {
            var statistics = state.SampleStatistics(system);
            return statistics.IsEmpty ? double.NegativeInfinity : statistics[QuantileAt];
        }

        return _measure.Kind == MeasureKind.Variance ? Problem.Sign * state[system].Variance : state[system].Mean;
    }

    public override double[] SampleStatistics(
        ReadOnlySpan<double> samples,
        ReadOnlySpan<double> roundParameters,
        in StreamFamily streams
    )
    {
        // Under common random numbers this stream, like the model's, is the same for every system.
        var generator = streams.Open(samples.Length, Stream);
        var statistics = new double[DeviationsAt + _resamples];
        if (_measure.Kind == MeasureKind.Quantile)
        {
            // Minimising negates the samples, which reverses their order.
            var rank = _measure.QuantileRank(samples.Length);
            var oriented = Problem.Sign > 0 ? rank : samples.Length - 1 - rank;
            var (value, isTied) = Resampler.OrderStatistic(
                samples,
                oriented,
                streams.IsCommon,
                generator,
                statistics.AsSpan(DeviationsAt)
            );
            statistics[QuantileAt] = value;
            statistics[TiedAt] = isTied ? 1 : 0;
        }
        else
        {
            Resampler.Moments(
                samples,
                _measure.Kind == MeasureKind.Variance,
                generator,
                statistics.AsSpan(DeviationsAt)
            );
        }

        return statistics;
    }

    private static double ResampleCount(Problem problem) =>
        problem.Number(Resamples) ?? Math.Max(LeastDefaultResamples, Math.Round(LeastInTail / problem.Alpha));

    /// <summary>
    /// A resample cannot reach beyond the sample, so an extreme quantile needs a first stage that reaches beyond the
    /// quantile.
    /// </summary>
    private static double FirstStage(Problem problem)
    {
        var asked = problem.Number(First)!.Value;
        if (problem.Options.Measure is not { Kind: MeasureKind.Quantile, Argument: var q })
        {
            return asked;
        }

        return Math.Max(asked, Math.Round(LeastInTail / Math.Min(q, 1 - q)));
    }

    /// <summary>
    /// The run ends when the range of the k estimates' errors is within δ. Their variances are unequal, so the
    /// forecast takes one halfway between the average and that of the two noisiest.
    /// </summary>
    private static double Forecast(Problem problem, CostScenario scenario)
    {
        var averageVariance = scenario.Groups.Sum(group => group.Count * group.Variance) / problem.K;
        var variance = scenario.PairingFactor * (averageVariance + (scenario.TwoLargestVariances / 2)) / 2;
        var h = NormalConstants.Range(problem.K, problem.Alpha);
        return problem.K * new SizeForecast(h, problem.Delta, (long)FirstStage(problem)).OfSystem(variance);
    }

    private static IEnumerable<ValidationError> Refusals(Problem problem)
    {
        var resamples = ResampleCount(problem);
        var least = Math.Round(1 / problem.Alpha);
        if (resamples < least)
        {
            yield return new(
                "procedure.resamples",
                Invariant($"{resamples:N0} resamples cannot show a confidence of {problem.Options.Confidence}. ")
                    + Invariant($"Take at least {least:N0}, or leave 'resamples' out.")
            );
        }

        if (problem.K * resamples > MaxDeviations)
        {
            yield return new(
                "procedure",
                Invariant($"'bootstrap' holds at most {MaxDeviations:N0} resampled values, ")
                    + Invariant($"not {resamples:N0} for each of {problem.K:N0} systems. ")
                    + "Compare fewer systems, lower 'confidence' or 'resamples', or for a mean use 'race'."
            );
        }

        if (FirstStage(problem) > MaxFirstStage)
        {
            yield return new(
                "measure",
                $"The {problem.Options.Measure} is too extreme for 'bootstrap', which keeps every replication. "
                    + "Compare the probability of passing a threshold with 'race'."
            );
        }
    }

    /// <summary>The count that all systems reach next, or null to stop.</summary>
    private long? Target(SelectionState state)
    {
        if (state.Rounds == 0)
        {
            return Order.Size(FirstStage(Problem));
        }

        var n = state[0].N;
        var coverage = Coverage(state);
        if (coverage < Problem.Options.Confidence)
        {
            return n + (_step ?? Jump(n, coverage));
        }

        // Values that never varied resample to themselves, so their coverage means nothing until there are many.
        var constantAfter = FlatOutputs.ConstantAfter(Problem, state);
        if (n < constantAfter && (HasConstant(state) || HasIdenticalSystems(state)))
        {
            return constantAfter;
        }

        return null;
    }

    /// <summary>
    /// How many replications to add. For normal estimates, the count that gives a coverage grows as the square of that
    /// quantile of the range.
    /// </summary>
    private long Jump(long n, double coverage)
    {
        var confidence = Problem.Options.Confidence;
        var leastCoverage = Math.Min(1.0 / Problem.K, confidence - CoverageMargin);
        var growth = Math.Pow(RangeQuantile(confidence) / RangeQuantile(Math.Max(coverage, leastCoverage)), 2);
        return Math.Max(1, Order.Size(JumpShare * n * (growth - 1)));
    }

    private double RangeQuantile(double probability) =>
        _rangeQuantiles.GetOrAdd(probability, p => NormalConstants.Range(Problem.K, 1 - p));

    /// <summary>P*: the share of resamples whose deviations all lie within δ of each other.</summary>
    private double Coverage(SelectionState state)
    {
        var lowest = state.SampleStatistics(0)[DeviationsAt..].ToArray();
        var highest = state.SampleStatistics(0)[DeviationsAt..].ToArray();
        for (var i = 1; i < Problem.K; i++)
        {
            var deviations = state.SampleStatistics(i)[DeviationsAt..];
            for (var b = 0; b < _resamples; b++)
            {
                lowest[b] = Math.Min(lowest[b], deviations[b]);
                highest[b] = Math.Max(highest[b], deviations[b]);
            }
        }

        return (double)lowest.Where((low, b) => highest[b] - low <= Problem.Delta).Count() / _resamples;
    }

    private bool HasConstant(SelectionState state) => Enumerable.Range(0, Problem.K).Any(i => state[i].M2 == 0);

    /// <summary>Whether common random numbers have so far given two systems the same outputs.</summary>
    private bool HasIdenticalSystems(SelectionState state) =>
        Problem.Options.CommonRandomNumbers
        && Enumerable
            .Range(0, Problem.K)
            .Where(i => state[i].M2 > 0)
            .CountBy(i => (state[i].Mean, state[i].M2))
            .Any(same => same.Value > 1);

    /// <summary>Why outputs that repeat at the quantile void the guarantee; null if none do.</summary>
    private string? TiesAtQuantile(SelectionState state)
    {
        bool IsTiedAtQuantile(int i) =>
            state.SampleStatistics(i) is { IsEmpty: false } statistics && statistics[TiedAt] > 0;
        if (!Enumerable.Range(0, Problem.K).Any(i => state[i].M2 > 0 && IsTiedAtQuantile(i)))
        {
            return null;
        }

        return "'bootstrap' assumed continuous outputs, but outputs repeat at the quantile, "
            + "and resampling can miss a jump to the next value. Use 'race' to allow for that.";
    }

    private IEnumerable<string> Warnings(SelectionState state)
    {
        if (Problem.Range is null && HasIdenticalSystems(state))
        {
            yield return "Some systems gave the same outputs as each other in every replication. "
                + "A rare event that parts them could change the answer; if outputs are bounded, set 'range'.";
        }
    }
}
