using RnS.Engine;
using RnS.Procedures;
using RnS.Procedures.Racing;
using RnS.Statistics;

namespace RnS.Planning;

/// <summary>
/// A pilot's values, and what may be read from them. Noise spreads the means of equal systems apart, which would make a
/// hard problem look easy. So a gap counts only for what it exceeds its noise by, and the rest are taken to be ties.
/// </summary>
internal sealed class PilotSample(Problem problem, int systems)
{
    /// <summary>A gap within this many standard errors counts as none.</summary>
    private const double Doubt = 2;

    /// <summary>About the standard deviation of the largest of many standard normals.</summary>
    private const double LuckMargin = 0.5;

    /// <summary>How many systems near the best show what common random numbers save.</summary>
    private const int Paired = 10;

    public SelectionState State { get; } = new(systems);

    /// <summary>How many systems have values. They are added in order.</summary>
    public int Count { get; private set; }

    /// <summary>The sample's share of the top.</summary>
    private int Top => Math.Max(1, (int)((long)problem.Top * Count / problem.K));

    public void Add(int system, double[] values)
    {
        State.Record(system, values.Aggregate(State[system], (summary, value) => summary.Add(value)), values);
        Count = Math.Max(Count, system + 1);
    }

    /// <summary>The systems that more replications would tell more about. Pairing needs them all at one count.</summary>
    public List<int> Unresolved()
    {
        List<int> all = [.. Enumerable.Range(0, Count)];
        if (problem.Options.Delta is not { } delta || !problem.Options.Measure.IsMean)
        {
            return problem.Options.Delta is null ? [] : all;
        }

        var errors = Errors(Variances(), pairing: 1);
        var near = Near(errors);
        var vague = near.FindAll(i => errors[i] > delta / 4 || State[i].M2 == 0);
        return near.Count == 1 || vague.Count == 0 ? []
            : problem.Options.CommonRandomNumbers ? all
            : vague;
    }

    /// <summary>Each system's oriented mean, and the variance that its estimate of the measure has for one replication.</summary>
    public (double Mean, double Variance)[] Estimates()
    {
        if (!problem.Options.Measure.IsMean)
        {
            return [.. Enumerable.Range(0, Count).Select(i => (0.0, Summary.Of(Influences(i)).Variance))];
        }

        var variances = Variances();
        var errors = Errors(variances, PairingFactor());
        var near = Near(errors);

        // Among equals, the one in this place is lucky by about a normal quantile of standard errors, and may well be by more.
        var place = near.Intersect(Leaders(Top)).Count();
        var luck = Tails.NormalQuantile(place / (near.Count + 1.0)) + (near.Count > 1 ? LuckMargin : 0);
        var level = near.Select(i => State[i].Mean - (luck * errors[i])).OrderDescending().ElementAt(place - 1);
        return
        [
            .. variances.Select(
                (variance, i) =>
                {
                    var distance = State[i].Mean - level;
                    var noise = errors[i] * Math.Max(Doubt, distance > 0 ? Math.Sqrt(2 * Math.Log(5 * near.Count)) : 0);
                    return (
                        level + (Math.Sign(distance) * Math.Sqrt(Math.Max(0, (distance * distance) - (noise * noise)))),
                        variance
                    );
                }
            ),
        ];
    }

    /// <summary>The variance of a difference between good systems, over what it would be if they were independent.</summary>
    public double PairingFactor()
    {
        if (!problem.Options.CommonRandomNumbers)
        {
            return 1;
        }

        var series = Array.ConvertAll(Leaders(Paired), Influences);
        var apart = series.Skip(1).Sum(other => Summary.Of(series[0]).Variance + Summary.Of(other).Variance);
        return apart > 0
            ? series.Skip(1).Sum(other => Summary.Of([.. series[0].Zip(other, (x, y) => x - y)]).Variance) / apart
            : 1;
    }

    private int[] Leaders(int count) => Ranking.Largest(Count, count, i => State[i].Mean);

    private double[] Errors(double[] variances, double pairing) =>
        [.. variances.Select((variance, i) => Math.Sqrt(pairing * variance / State[i].N))];

    /// <summary>The systems that cannot be told from the last of the top, which is among them.</summary>
    private List<int> Near(double[] errors)
    {
        var last = Leaders(Top)[^1];
        return
        [
            .. Enumerable
                .Range(0, Count)
                .Where(i => Math.Abs(State[i].Mean - State[last].Mean) <= 3 * double.Hypot(errors[i], errors[last])),
        ];
    }

    /// <summary>Sample variances, drawn towards their average as far as chance explains their spread: the largest would otherwise run high.</summary>
    private double[] Variances()
    {
        var profile = problem.Options.Delta is null ? default : OutputProfile.Of(State, problem);
        var own = Enumerable
            .Range(0, Count)
            .Select(i => Math.Pow(State[i].M2 > 0 || !profile.IsBounded ? State[i].Sd : profile.Spread(State[i]), 2))
            .ToArray();
        var pooled = own.Average();
        var relative = Array.ConvertAll(own, variance => pooled > 0 ? variance / pooled : 1);
        var real = Math.Max(
            0,
            Summary.Of(relative).Variance
                - relative.Select((ratio, i) => 2 * ratio * ratio / (State[i].N + 1)).Average()
        );
        return
        [
            .. own.Select((variance, i) => pooled + ((variance - pooled) * real / (real + (2.0 / (State[i].N - 1))))),
        ];
    }

    /// <summary>Values whose mean varies as the estimate of the measure does. A quantile's slope is taken between two order statistics.</summary>
    private double[] Influences(int system)
    {
        var (values, mean, measure) = (State.Values(system).ToArray(), State[system].Mean, problem.Options.Measure);
        if (measure.Kind != MeasureKind.Quantile)
        {
            return measure.IsMean ? values : Array.ConvertAll(values, value => (value - mean) * (value - mean));
        }

        var sorted = values.Order().ToArray();
        var (n, rank) = (sorted.Length, measure.QuantileRank(sorted.Length));
        var at = Math.Min(n - 2, problem.Sign > 0 ? rank : n - 1 - rank);
        var reach = 1 + (Math.Min(at, n - 1 - at) / 3);
        var (low, high) = (Math.Max(0, at - reach), Math.Min(n - 1, at + reach));
        return Array.ConvertAll(values, value =>
            value > sorted[at] ? (sorted[high] - sorted[low]) * n / (high - low) : 0
        );
    }
}
