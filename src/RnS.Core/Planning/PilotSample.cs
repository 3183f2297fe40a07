using RnS.Engine;
using RnS.Procedures;
using RnS.Statistics;

namespace RnS.Planning;

/// <summary>
/// A pilot's values, and what may be read from them. Noise spreads the means of equal systems apart, which would make a
/// hard problem look easy. So a gap counts only for what it exceeds its noise by, and the rest are taken to be ties.
/// </summary>
internal sealed class PilotSample(Problem problem, int systems)
{
    /// <summary>A gap within this many standard errors counts as none.</summary>
    private const double NoiseErrors = 2;

    /// <summary>A system within this many standard errors of the last of the top cannot be told from it.</summary>
    private const double NearErrors = 3;

    /// <summary>A mean is known well enough once its standard error is this many times smaller than delta.</summary>
    private const double ErrorsPerDelta = 4;

    /// <summary>
    /// A lead counts as real if noise gives it to one of the near systems in about one pilot of this many.
    /// </summary>
    private const int FalseLeadOdds = 5;

    /// <summary>About the standard deviation of the largest of many standard normals.</summary>
    private const double OvershootMargin = 0.5;

    /// <summary>How many systems near the best show what common random numbers save.</summary>
    private const int PairedSystems = 10;

    public SelectionState State { get; } = new(systems);

    /// <summary>How many systems have values. They are added in order.</summary>
    public int Count { get; private set; }

    /// <summary>How many of the sampled systems stand for the top.</summary>
    private int Top => Math.Max(1, (int)((long)problem.Top * Count / problem.K));

    public void Add(int system, double[] values)
    {
        State.Record(system, values.Aggregate(State[system], (summary, value) => summary.Add(value)), values);
        Count = Math.Max(Count, system + 1);
    }

    /// <summary>
    /// The systems that more replications would tell more about. Under common random numbers that is all or none, as
    /// pairs need equal counts.
    /// </summary>
    public List<int> Unresolved()
    {
        List<int> all = [.. Enumerable.Range(0, Count)];
        if (problem.Options.Delta is not { } delta)
        {
            return [];
        }

        if (!problem.Options.Measure.IsMean)
        {
            return all;
        }

        var errors = Errors(Variances(), pairing: 1);
        var near = Near(errors);
        var imprecise = near.FindAll(i => errors[i] > delta / ErrorsPerDelta || State[i].M2 == 0);
        if (near.Count == 1 || imprecise.Count == 0)
        {
            return [];
        }

        return problem.Options.CommonRandomNumbers ? all : imprecise;
    }

    /// <summary>
    /// Each system's oriented mean, and the variance that its estimate of the measure has for one replication.
    /// </summary>
    public (double Mean, double Variance)[] Estimates()
    {
        if (!problem.Options.Measure.IsMean)
        {
            return EstimatesOfOtherMeasure();
        }

        var variances = Variances();
        var errors = Errors(variances, PairingFactor());
        var near = Near(errors);

        // If the near systems are equal, the sample mean in this place exceeds their true mean by about a normal
        // quantile of standard errors. Taking that off, with a margin, gives the level at which they tie.
        var place = near.Intersect(Leaders(Top)).Count();
        var overshoot = Tails.NormalQuantile(place / (near.Count + 1.0)) + (near.Count > 1 ? OvershootMargin : 0);
        var level = near.Select(i => State[i].Mean - (overshoot * errors[i])).OrderDescending().ElementAt(place - 1);
        return [.. variances.Select((variance, i) => (ShrunkMean(i), variance))];

        double ShrunkMean(int i)
        {
            var distance = State[i].Mean - level;
            var errorsOfFalseLead = distance > 0 ? Math.Sqrt(2 * Math.Log(FalseLeadOdds * near.Count)) : 0;
            var noise = errors[i] * Math.Max(NoiseErrors, errorsOfFalseLead);
            return level + (Math.Sign(distance) * Math.Sqrt(Math.Max(0, (distance * distance) - (noise * noise))));
        }
    }

    /// <summary>
    /// The variance of a difference between good systems, over what it would be if they were independent.
    /// </summary>
    public double PairingFactor()
    {
        if (!problem.Options.CommonRandomNumbers)
        {
            return 1;
        }

        var series = Array.ConvertAll(Leaders(PairedSystems), Influences);
        var leader = series[0];
        var independent = series.Skip(1).Sum(other => Summary.Of(leader).Variance + Summary.Of(other).Variance);
        var paired = series.Skip(1).Sum(other => Summary.Of([.. leader.Zip(other, (x, y) => x - y)]).Variance);
        return independent > 0 ? paired / independent : 1;
    }

    private int[] Leaders(int count) => Ranking.Largest(Count, count, i => State[i].Mean);

    private double[] Errors(double[] variances, double pairing) =>
        [.. variances.Select((variance, i) => Math.Sqrt(pairing * variance / State[i].N))];

    /// <summary>The systems that cannot be told from the last of the top, which is among them.</summary>
    private List<int> Near(double[] errors)
    {
        var last = Leaders(Top)[^1];
        bool IsNear(int i) =>
            Math.Abs(State[i].Mean - State[last].Mean) <= NearErrors * double.Hypot(errors[i], errors[last]);
        return [.. Enumerable.Range(0, Count).Where(IsNear)];
    }

    /// <summary>
    /// Bounded values that have not varied yet are taken to have shown half an event, as large as the range.
    /// </summary>
    private double OwnVariance(int system)
    {
        var summary = State[system];
        if (summary.M2 > 0 || problem.Range is not var (low, high))
        {
            return summary.Variance;
        }

        var share = 0.5 / (summary.N + 1);
        return (high - low) * (high - low) * share * (1 - share);
    }

    /// <summary>
    /// Sample variances, drawn towards their average as far as chance explains their spread: the largest would
    /// otherwise run high.
    /// </summary>
    private double[] Variances()
    {
        var own = Enumerable.Range(0, Count).Select(OwnVariance).ToArray();
        var pooled = own.Average();
        var relative = Array.ConvertAll(own, variance => pooled > 0 ? variance / pooled : 1);

        // The spread of the relative variances, less what sampling alone would give, is the spread of the true ones.
        var bySampling = relative.Select((ratio, i) => 2 * ratio * ratio / (State[i].N + 1)).Average();
        var trueSpread = Math.Max(0, Summary.Of(relative).Variance - bySampling);
        double Shrink(double variance, int i) =>
            pooled + ((variance - pooled) * trueSpread / (trueSpread + (2.0 / (State[i].N - 1))));
        return [.. own.Select(Shrink)];
    }

    /// <summary>
    /// Estimates of a variance or a quantile. Each gap to the best counts only as far as it exceeds its noise.
    /// </summary>
    private (double Mean, double Variance)[] EstimatesOfOtherMeasure()
    {
        var systems = Enumerable.Range(0, Count).Select(EstimateOf).ToArray();
        var best = systems.MaxBy(system => system.Value);
        return Array.ConvertAll(systems, system =>
        {
            var noise = NearErrors * double.Hypot(system.Error, best.Error);
            return (Math.Min(0, system.Value - best.Value + noise), system.Variance);
        });

        (double Value, double Variance, double Error) EstimateOf(int system)
        {
            var outputs = Array.ConvertAll(State.Values(system).ToArray(), value => problem.Sign * value);
            var variance = Summary.Of(Influences(system)).Variance;
            var value = problem.Sign * problem.Options.Measure.Estimate(outputs);
            return (value, variance, Math.Sqrt(variance / outputs.Length));
        }
    }

    /// <summary>
    /// Values whose mean varies as the estimate of the measure does. A quantile's slope is taken between two order
    /// statistics.
    /// </summary>
    private double[] Influences(int system)
    {
        var values = State.Values(system).ToArray();
        var mean = State[system].Mean;
        var measure = problem.Options.Measure;
        if (measure.Kind != MeasureKind.Quantile)
        {
            return measure.IsMean ? values : Array.ConvertAll(values, value => (value - mean) * (value - mean));
        }

        var sorted = values.Order().ToArray();
        var n = sorted.Length;
        var rank = measure.QuantileRank(sorted.Length);
        var at = Math.Min(n - 2, problem.Sign > 0 ? rank : n - 1 - rank);

        // The two order statistics lie a third of the way from the quantile to the nearer end of the sample.
        var reach = 1 + (Math.Min(at, n - 1 - at) / 3);
        var low = Math.Max(0, at - reach);
        var high = Math.Min(n - 1, at + reach);
        return Array.ConvertAll(values, value =>
            value > sorted[at] ? (sorted[high] - sorted[low]) * n / (high - low) : 0
        );
    }
}
