namespace RnS.Statistics.Comparisons;

/// <summary>
/// Bounds on a system's true mean less the largest of the others'. They are infinite where a variance is unknown.
/// </summary>
internal readonly record struct Comparison(double Lower, double Upper, bool IsPossibleBest);

/// <summary>
/// Multiple comparisons with the best, for fixed samples. Larger is better, and the lower index wins a tie. All the
/// intervals hold, and the best system is a possible best, whenever X̄_j − X̄_b − (μ_j − μ_b) ≤ w_bj for
/// the best system b and every j. A subclass gives allowances w for which that has probability at least 1 − α.
/// </summary>
internal abstract class MultipleComparisons(double[] means, double tail)
{
    /// <summary>Forecasts go no further than this many replications of a system.</summary>
    private const long MostReplications = 1_000_000_000_000;

    /// <summary>
    /// Forecasts try counts one part in this many apart, which is fine enough and needs few quantiles.
    /// </summary>
    private const int CountResolution = 50;

    private readonly Dictionary<long, double> _quantiles = [];

    public int Leader { get; } = Array.IndexOf(means, means.Max());

    /// <summary>The means less the leader's, so that small allowances are not lost beside large means.</summary>
    protected double[] Means { get; } = Centre(means);

    public Comparison[] Compare()
    {
        var floors = Floors();
        // A mean equal to its floor counts, so that systems that tie exactly, with no variance, all stay.
        var possible = Means.Zip(floors, (mean, floor) => mean >= floor).ToArray();
        var ceilings = Ceilings(possible);
        return
        [
            .. Means.Select(
                (mean, i) => new Comparison(Math.Min(0, mean - ceilings[i]), Math.Max(0, mean - floors[i]), possible[i])
            ),
        ];
    }

    /// <summary>
    /// The further replications of each system after which no rival could lead by more than <paramref name="delta"/>,
    /// if the estimates stayed as they are. Null if there is no such number.
    /// </summary>
    public long[]? Forecast(Comparison[] comparisons, double delta)
    {
        List<long> ladder = [2];
        while (ladder[^1] < MostReplications)
        {
            ladder.Add(ladder[^1] + 1 + (ladder[^1] / CountResolution));
        }

        var targets = new long[Means.Length];
        var unsettled = Enumerable
            .Range(0, Means.Length)
            .Where(i => i != Leader && comparisons[i].IsPossibleBest && !IsSettled(i, 0, delta));
        foreach (var rival in unsettled)
        {
            var low = 0;
            var high = ladder.Count;
            while (low < high)
            {
                var middle = (low + high) / 2;
                if (IsSettled(rival, ladder[middle], delta))
                {
                    high = middle;
                }
                else
                {
                    low = middle + 1;
                }
            }

            if (low == ladder.Count)
            {
                return null;
            }

            targets[rival] = ladder[low];
        }

        targets[Leader] = targets.Max();
        return Shortfalls(targets);
    }

    /// <summary>
    /// t²/n, by which a variance becomes a squared allowance. For a skewness γ, t grows by the Cornish–Fisher term
    /// γ(2t² + 1)/(6√n). That expansion overshoots in the far tail of a tiny sample, so the term is at most γt.
    /// </summary>
    protected double Factor(long n, double skew)
    {
        if (!_quantiles.TryGetValue(n, out var t))
        {
            t = Tails.StudentQuantile(tail, n - 1);
            _quantiles[n] = t;
        }

        var widened = t + (skew * Math.Min(t, ((2 * t * t) + 1) / (6 * Math.Sqrt(n))));
        return widened * widened / n;
    }

    /// <summary>
    /// For each i, the largest X̄_j − w_ij over j ≠ i. Where that is above X̄_i, any value above X̄_i will do.
    /// </summary>
    protected abstract double[] Floors();

    /// <summary>For each i, the largest X̄_j + w_ij over the possible best j ≠ i.</summary>
    protected abstract double[] Ceilings(bool[] possible);

    /// <summary>w_ij, were both systems topped up to at least <paramref name="n"/> replications.</summary>
    protected abstract double Allowance(int i, int j, long n);

    /// <summary>The replications that it takes to bring each system to its target.</summary>
    protected abstract long[] Shortfalls(long[] targets);

    private static double[] Centre(double[] means)
    {
        var largest = means.Max();
        return Array.ConvertAll(means, mean => mean - largest);
    }

    private bool IsSettled(int rival, long n, double delta) => Means[rival] + Allowance(Leader, rival, n) <= delta;
}
