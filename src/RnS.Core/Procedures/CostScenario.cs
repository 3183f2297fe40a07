using RnS.Statistics;

namespace RnS.Procedures;

/// <summary>Systems of neighbouring rank, with their average oriented mean and variance.</summary>
internal readonly record struct SystemGroup(double Mean, double Variance, int Count);

/// <summary>
/// The means and variances that a cost forecast takes to be true. However many systems there are, they are merged into
/// a few hundred groups, which are smallest near the boundary between the top and its rivals.
/// </summary>
/// <param name="Top">The systems that should be selected, best first.</param>
/// <param name="Rivals">The other systems, best first.</param>
/// <param name="TwoLargestVariances">The sum of the two largest variances of single systems.</param>
/// <param name="PairingFactor">The share of a difference's variance that common random numbers leave.</param>
/// <param name="Pilot">The pilot's summaries, for a cost that depends on more than two moments.</param>
internal sealed record CostScenario(
    SystemGroup[] Top,
    SystemGroup[] Rivals,
    double TwoLargestVariances,
    double PairingFactor,
    SelectionState Pilot
)
{
    /// <summary>Groups grow by one system for every this many ranks away from the boundary of the top.</summary>
    private const int RanksPerGrowth = 16;

    public SystemGroup Best => Top[0];

    public IEnumerable<SystemGroup> Groups => Top.Concat(Rivals);

    /// <summary>
    /// Sorts <paramref name="systems"/> in place and groups them. If they are a sample of <paramref name="count"/>
    /// systems, each stands for an equal share of those.
    /// </summary>
    public static CostScenario Of(
        (double Mean, double Variance)[] systems,
        int count,
        int top,
        double pairingFactor,
        SelectionState pilot
    )
    {
        Array.Sort(Array.ConvertAll(systems, system => -system.Mean), systems);
        var noisiest = Ranking.Largest(systems.Length, 2, i => systems[i].Variance);
        return new(
            Top: [.. GroupsFrom(top - 1, direction: -1, top).Reverse()],
            Rivals: [.. GroupsFrom(top, direction: 1, count - top)],
            noisiest.Sum(i => systems[i].Variance),
            pairingFactor,
            pilot
        );

        IEnumerable<SystemGroup> GroupsFrom(int firstRank, int direction, int length)
        {
            var grouped = 0;
            while (grouped < length)
            {
                var size = Math.Min(length - grouped, 1 + (grouped / RanksPerGrowth));
                var members = Enumerable
                    .Range(grouped, size)
                    .Select(place => systems[(long)(firstRank + (direction * place)) * systems.Length / count])
                    .ToList();
                yield return new(
                    members.Average(system => system.Mean),
                    members.Average(system => system.Variance),
                    size
                );
                grouped += size;
            }
        }
    }

    /// <summary>The same systems, all as good as the last of the top.</summary>
    public CostScenario Tied() =>
        this with
        {
            Top = Array.ConvertAll(Top, group => group with { Mean = Top[^1].Mean }),
            Rivals = Array.ConvertAll(Rivals, group => group with { Mean = Top[^1].Mean }),
        };

    /// <summary>
    /// The variance of the difference between one replication of the best and one of a group's system.
    /// </summary>
    public double PairedVariance(in SystemGroup group) => PairingFactor * (Best.Variance + group.Variance);

    /// <summary>
    /// How far the largest sample mean typically lies above the best true mean, after <paramref name="n"/> replications
    /// of each system: the height that half a system is expected to exceed.
    /// </summary>
    public double LeaderOvershoot(double n)
    {
        const int Bisections = 10;
        const double MostStandardErrors = 6;

        var groups = Groups
            .Where(group => group.Variance > 0)
            .Select(group => (Gap: Best.Mean - group.Mean, Error: Math.Sqrt(group.Variance / n), group.Count))
            .ToList();
        var low = 0.0;
        var high = MostStandardErrors * groups.Select(group => group.Error).DefaultIfEmpty().Max();
        for (var step = 0; step < Bisections; step++)
        {
            var middle = (low + high) / 2;
            var expectedAbove = groups.Sum(group => group.Count * Tails.Normal((middle + group.Gap) / group.Error));
            if (expectedAbove > 0.5)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }
}
