using RnS.Statistics;

namespace RnS.Procedures.Racing.Bounds;

/// <summary>
/// The surprises that any of the samples has shown in one direction, as pairs of a size and a score. Only those are
/// kept that no other outdoes in both.
/// </summary>
internal sealed class Surprises
{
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

    public void Add(in Extreme extreme) => Add(extreme.SurpriseSize, extreme.SurpriseScore);

    public void Add(double size, double score)
    {
        if (size == 0)
        {
            return;
        }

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
