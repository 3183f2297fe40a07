using RnS.Statistics;

namespace RnS.Procedures.Racing.Bounds;

/// <summary>
/// The surprises that any of the samples has shown in one direction, as pairs of a size and a score. Only those are
/// kept that no other outdoes in both.
/// </summary>
internal sealed class Surprises(double delta)
{
    /// <summary>
    /// A surprise counts up to this many deltas. Ruling out a jump takes replications in proportion to its size, so a
    /// sentinel such as 1e30 would otherwise keep a run from ending.
    /// </summary>
    public const double MostDeltas = 10_000;

    /// <summary>The least score of a surprise that may be a cause of its own rather than the end of a tail.</summary>
    private const double DistinctScore = 1.5;

    /// <summary>Two clusters count if they lie this many times as far apart as a single surprise must.</summary>
    private const double ClusterFactor = 3;

    /// <summary>
    /// The shares of the values in the upper of two clusters for which it counts as an event. Rarer ones show as single
    /// surprises, and a more common one is the system's ordinary state.
    /// </summary>
    private const double LeastClusterShare = 0.05;
    private const double MostClusterShare = 0.9;

    private readonly List<(double Size, double Score)> _kept = [];

    /// <summary>
    /// The largest jump that these surprises suggest for a sample with this standard deviation.
    /// </summary>
    /// <remarks>
    /// A mild surprise is the tail of its own system's noise, and says that other systems may jump as many of their own
    /// standard deviations. A stark one, such as a penalty, has a cause of its own, and may strike a quiet system at
    /// its full size. So the limit in standard deviations grows with the square of the score.
    /// </remarks>
    public static double Largest(ReadOnlySpan<double> pairs, double sd)
    {
        var largest = 0.0;
        for (var i = 0; i < pairs.Length; i += 2)
        {
            var size = pairs[i];
            var score = pairs[i + 1];
            var limit = sd > 0 ? Extreme.OrdinarySds * score * score * sd : size;
            largest = Math.Max(largest, Math.Min(size, limit));
        }

        return largest;
    }

    /// <summary>
    /// A sample's upward surprise. An event that is common hides each of its values behind the others, so it is
    /// recognised by the two clusters that it leaves.
    /// </summary>
    /// <remarks>
    /// The mean of (max − x)(x − min) is (max − X̄)(X̄ − min) − M₂/n. Divided by the range, that is about the mean
    /// distance of a value from the nearer extreme, and so the width of the clusters.
    /// </remarks>
    public static (double Size, double Score) Of(in Summary sample)
    {
        var single = (Size: sample.High.SurpriseSize, Score: sample.High.SurpriseScore);
        var above = sample.High.Value - sample.Mean;
        var below = sample.Mean + sample.Low.Value;
        var range = above + below;
        if (sample.M2 == 0 || below < LeastClusterShare * range || below > MostClusterShare * range)
        {
            return single;
        }

        var width = Math.Max(0, (above * below) - (sample.M2 / sample.N)) / range;
        var score = range / width / Extreme.SurpriseSds(sample.N);
        return score >= ClusterFactor ? (Math.Max(single.Size, range), Math.Max(single.Score, score)) : single;
    }

    /// <summary>Adds the upward surprises of a sample.</summary>
    /// <param name="sample">The sample.</param>
    /// <param name="appliesInFull">Whether a distinct surprise may strike any system at its full size.</param>
    public void AddFrom(in Summary sample, bool appliesInFull = false)
    {
        var (size, score) = Of(sample);
        Add(size, appliesInFull && score >= DistinctScore ? double.PositiveInfinity : score);
    }

    public void Add(double size, double score)
    {
        if (size == 0)
        {
            return;
        }

        size = Math.Min(size, MostDeltas * delta);
        foreach (var kept in _kept)
        {
            if (kept.Size >= size && kept.Score >= score)
            {
                return;
            }
        }

        Replace(size, score);
    }

    /// <summary>Each size followed by its score, as <see cref="Largest"/> reads them.</summary>
    public double[] ToPairs() => [.. _kept.SelectMany(kept => new[] { kept.Size, kept.Score })];

    private void Replace(double size, double score)
    {
        _kept.RemoveAll(kept => kept.Size <= size && kept.Score <= score);
        _kept.Add((size, score));
    }
}
