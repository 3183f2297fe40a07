using MathNet.Numerics.Distributions;
using RnS.Statistics;
using RnS.Streams;

namespace RnS.Procedures.Bootstrapping;

/// <summary>
/// Draws the deviations θ̂* − θ̂ of one system. Equal generators resample the same indices of samples of equal
/// length.
/// </summary>
internal static class Resampler
{
    /// <summary>The deviations of the mean, or of the sample variance.</summary>
    public static void Moments(ReadOnlySpan<double> samples, bool variance, Xoshiro generator, Span<double> deviations)
    {
        var n = samples.Length;
        var summary = Summary.Of(samples);
        if (summary.M2 == 0)
        {
            deviations.Clear();
            return;
        }

        var indices = new int[n];
        foreach (ref var deviation in deviations)
        {
            Draw(indices, ref generator);
            var (sum, squares) = Sums(samples, indices, summary.Mean);
            deviation = variance ? (squares - (sum * sum / n) - summary.M2) / (n - 1) : sum / n;
        }
    }

    /// <summary>
    /// The deviations of the order statistic of zero-based <paramref name="rank"/>, which is returned, along with
    /// whether another sample equals it. Unless the indices are <paramref name="shared"/> with other systems, no
    /// resample need be drawn at all.
    /// </summary>
    public static (double Value, bool IsTied) OrderStatistic(
        ReadOnlySpan<double> samples,
        int rank,
        bool shared,
        Xoshiro generator,
        Span<double> deviations
    )
    {
        var n = samples.Length;
        var sorted = samples.ToArray();
        var order = Enumerable.Range(0, n).ToArray();
        Array.Sort(sorted, order);
        var indices = new int[n];
        var counts = new int[n];
        var random = new RandomStream(generator);
        foreach (ref var deviation in deviations)
        {
            // A resample is the sorted sample read at n uniform places, and their order statistic has a beta law.
            var place = shared
                ? PlaceInResample(rank)
                : Math.Min(n - 1, (int)(n * Beta.Sample(random, rank + 1, n - rank)));
            deviation = sorted[place] - sorted[rank];
        }

        return (sorted[rank], sorted.AsSpan().Count(sorted[rank]) > 1);

        // Draws a resample, and finds where its value of the wanted rank lies in the sorted sample.
        int PlaceInResample(int wanted)
        {
            Draw(indices, ref generator);
            Array.Clear(counts);
            foreach (var index in indices)
            {
                counts[index]++;
            }

            var place = 0;
            for (var seen = counts[order[0]]; seen <= wanted; seen += counts[order[place]])
            {
                place++;
            }

            return place;
        }
    }

    private static (double Sum, double Squares) Sums(ReadOnlySpan<double> samples, int[] indices, double centre)
    {
        var sum = 0.0;
        var squares = 0.0;
        foreach (var index in indices)
        {
            var value = samples[index] - centre;
            sum += value;
            squares += value * value;
        }

        return (sum, squares);
    }

    /// <summary>
    /// Two indices from each 64 bits. Their chances are uneven by at most n/2³², far below the noise of resampling.
    /// </summary>
    private static void Draw(int[] indices, ref Xoshiro generator)
    {
        var local = generator;
        var n = (ulong)indices.Length;
        for (int low = 0, high = indices.Length - 1; low <= high; low++, high--)
        {
            var bits = local.Next();
            indices[low] = (int)(((uint)bits * n) >> 32);
            indices[high] = (int)(((bits >> 32) * n) >> 32);
        }

        generator = local;
    }
}
