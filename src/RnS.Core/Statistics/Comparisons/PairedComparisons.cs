using System.Numerics;

namespace RnS.Statistics.Comparisons;

/// <summary>
/// Systems that share n ≥ 2 replications, correlated in any way: w_ij = t S_ij/√n on the paired differences, with
/// Bonferroni's t at α/(k − 1). It compares every system with every possible best, so it is quadratic if most are.
/// A pair allows for the larger of its two <paramref name="skews"/>.
/// </summary>
internal sealed class PairedComparisons(double[][] values, double[] means, double alpha, double[]? skews = null)
    : MultipleComparisons(means, alpha / Math.Max(1, values.Length - 1))
{
    /// <summary>The limit on k²n, the work when every system is a possible best.</summary>
    public const double MaxWork = 1e11;

    private readonly double[][] _deviations =
    [
        .. values.Zip(means, (own, mean) => Array.ConvertAll(own, value => value - mean)),
    ];

    private int N => _deviations[0].Length;

    protected override double[] Floors()
    {
        var order = Enumerable.Range(0, Means.Length).OrderByDescending(j => Means[j]).ToArray();
        return [.. Enumerable.Range(0, Means.Length).Select(Floor)];

        // Rivals are tried from the largest mean down. The search ends once the system is beaten, or once the remaining
        // means are too small to raise its floor.
        double Floor(int i)
        {
            var floor = double.NegativeInfinity;
            foreach (var j in order.TakeWhile(j => Means[j] > floor && floor <= Means[i]).Where(j => j != i))
            {
                floor = Math.Max(floor, Means[j] - Allowance(i, j, 0));
            }

            return floor;
        }
    }

    protected override double[] Ceilings(bool[] possible)
    {
        var rivals = Enumerable.Range(0, Means.Length).Where(j => possible[j]).ToArray();
        return [.. Enumerable.Range(0, Means.Length).Select(Ceiling)];

        double Ceiling(int i)
        {
            var ceiling = double.NegativeInfinity;
            foreach (var j in rivals.Where(j => j != i))
            {
                ceiling = Math.Max(ceiling, Means[j] + Allowance(i, j, 0));
            }

            return ceiling;
        }
    }

    protected override double Allowance(int i, int j, long n)
    {
        var a = _deviations[i];
        var b = _deviations[j];
        var sums = Vector<double>.Zero;
        var at = 0;
        for (; at + Vector<double>.Count <= a.Length; at += Vector<double>.Count)
        {
            var differences = new Vector<double>(a, at) - new Vector<double>(b, at);
            sums += differences * differences;
        }

        var sum = Vector.Sum(sums);
        for (; at < a.Length; at++)
        {
            sum += (a[at] - b[at]) * (a[at] - b[at]);
        }

        var skew = skews is null ? 0 : Math.Max(skews[i], skews[j]);
        return Math.Sqrt(sum / (N - 1) * Factor(Math.Max(n, N), skew));
    }

    /// <summary>A replication counts only if every system has it.</summary>
    protected override long[] Shortfalls(long[] targets) =>
        [.. Enumerable.Repeat(Math.Max(0, targets[Leader] - N), targets.Length)];
}
