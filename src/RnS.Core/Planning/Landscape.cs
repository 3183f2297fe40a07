using RnS.Procedures.Racing;
using RnS.Statistics;

namespace RnS.Planning;

/// <summary>Systems of neighbouring rank, with their average oriented mean and variance.</summary>
internal readonly record struct Tier(double Mean, double Variance, int Count);

/// <summary>
/// What a selection's cost depends on, in a few hundred tiers however many systems there are: best first, and finest
/// near the boundary of the top. <see cref="Pairing"/> is the share of a difference's variance that common random numbers leave.
/// </summary>
internal sealed record Landscape(
    Tier[] Top,
    Tier[] Rivals,
    double TwoLargestVariances,
    double Pairing,
    OutputProfile Profile
)
{
    /// <summary>A tier holds one system more for each this many places from the boundary.</summary>
    private const int Fineness = 16;

    public Tier Best => Top[0];

    public IEnumerable<Tier> Tiers => Top.Concat(Rivals);

    /// <summary>If there are fewer <paramref name="systems"/> than <paramref name="count"/>, each stands for an equal share of them.</summary>
    public static Landscape Of(
        (double Mean, double Variance)[] systems,
        int count,
        int top,
        double pairing,
        OutputProfile profile
    )
    {
        Array.Sort(Array.ConvertAll(systems, system => -system.Mean), systems);
        IEnumerable<Tier> Away(int start, int step, int length)
        {
            for (int done = 0, size = 1; done < length; done += size)
            {
                size = Math.Min(length - done, 1 + (done / Fineness));
                var members = Enumerable
                    .Range(done, size)
                    .Select(place => systems[(long)(start + (step * place)) * systems.Length / count])
                    .ToList();
                yield return new(
                    members.Average(system => system.Mean),
                    members.Average(system => system.Variance),
                    size
                );
            }
        }

        var noisiest = Ranking.Largest(systems.Length, 2, i => systems[i].Variance).Sum(i => systems[i].Variance);
        return new([.. Away(top - 1, -1, top).Reverse()], [.. Away(top, 1, count - top)], noisiest, pairing, profile);
    }

    /// <summary>The same systems, all as good as the last of the top.</summary>
    public Landscape Tied() =>
        this with
        {
            Top = Array.ConvertAll(Top, tier => tier with { Mean = Top[^1].Mean }),
            Rivals = Array.ConvertAll(Rivals, tier => tier with { Mean = Top[^1].Mean }),
        };

    /// <summary>The variance of the difference between one replication of the best and one of a tier's system.</summary>
    public double PairedVariance(in Tier tier) => Pairing * (Best.Variance + tier.Variance);

    /// <summary>How far the largest sample mean typically lies above the best true mean, when each has the variance of <paramref name="n"/> replications.</summary>
    public double Luck(double n)
    {
        var tiers = Tiers
            .Where(tier => tier.Variance > 0)
            .Select(tier => (Gap: Best.Mean - tier.Mean, Error: Math.Sqrt(tier.Variance / n), tier.Count))
            .ToList();
        var (low, high) = (0.0, 6 * tiers.Select(tier => tier.Error).DefaultIfEmpty().Max());
        for (var step = 0; step < 10; step++)
        {
            var middle = (low + high) / 2;
            (low, high) =
                tiers.Sum(tier => tier.Count * Tails.Normal((middle + tier.Gap) / tier.Error)) > 0.5
                    ? (middle, high)
                    : (low, middle);
        }

        return low;
    }
}
