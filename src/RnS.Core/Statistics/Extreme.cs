namespace RnS.Statistics;

/// <summary>
/// The largest value of a sample, and its largest surprise: a value so far above the others that normal noise does not
/// explain it. The lower end of a sample is described by the extreme of its negated values.
/// </summary>
/// <param name="Value">The largest value.</param>
/// <param name="SurpriseSize">
/// The furthest that a surprise lay above the mean of the others; 0 if there is none.
/// </param>
/// <param name="SurpriseScore">
/// The largest ratio of that distance to the least that counts as a surprise. It is infinite if the others were equal.
/// </param>
internal readonly record struct Extreme(double Value, double SurpriseSize = 0, double SurpriseScore = 0)
{
    /// <summary>Values within this many standard deviations of the mean count as ordinary noise.</summary>
    public const double OrdinarySds = 4;

    /// <summary>The fewest other values against which one is judged.</summary>
    private const int LeastOthers = 4;

    /// <summary>
    /// A standard deviation from n values may be far too small, so a surprise must lie this many more of them out,
    /// divided by n − 3.
    /// </summary>
    private const double SmallSampleSds = 60;

    /// <summary>
    /// A surprise that took more values than this to show is rare for its size, as the far end of any long tail is. Its
    /// score falls with the square root of the count.
    /// </summary>
    private const double LateCount = 300;

    /// <summary>Below this share of M₂, what is left without the largest value is rounding error.</summary>
    private const double RoundingShare = 1e-10;

    /// <summary>How many standard deviations of the others one of <paramref name="n"/> values must lie out.</summary>
    public static double SurpriseSds(long n) =>
        n > LeastOthers ? OrdinarySds + (SmallSampleSds / (n - LeastOthers)) : double.PositiveInfinity;

    /// <summary>Judges the largest of <paramref name="n"/> values, with this mean and M₂, against the rest.</summary>
    public Extreme Judged(long n, double mean, double m2)
    {
        // Most calls end here, as a surprise accounts for a share of M₂ that takes no division to check.
        var deviation = Value - mean;
        double others = n - 1;
        var ordinary = OrdinarySds * OrdinarySds;
        if (others < LeastOthers || deviation * deviation * (n + ordinary) * n <= ordinary * m2 * others)
        {
            return this;
        }

        var size = deviation * n / others;
        var m2OfOthers = m2 - (deviation * size);
        var sdOfOthers = m2OfOthers > RoundingShare * m2 ? Math.Sqrt(m2OfOthers / (others - 1)) : 0;
        var leastSurprise = sdOfOthers * SurpriseSds(n);
        if (size <= leastSurprise)
        {
            return this;
        }

        var score = size / leastSurprise * Math.Min(1, Math.Sqrt(LateCount / n));
        return new(Value, Math.Max(SurpriseSize, size), Math.Max(SurpriseScore, score));
    }

    /// <summary>
    /// The extreme of a sample of which only the moments are known. It is the upper value of the two-point distribution
    /// with those moments, which is the least that the largest value can be. If that is a surprise, the noise without
    /// it is unknown, and is taken to be none.
    /// </summary>
    public static Extreme ImpliedBy(long n, double mean, double m2, double m3)
    {
        if (m2 <= 0)
        {
            return new(mean);
        }

        var half = m3 / m2 / 2;
        var distance = half + Math.Sqrt((half * half) + (m2 / n));
        var isSurprise = distance > OrdinarySds * Math.Sqrt(m2 / n);
        return isSurprise ? new(mean + distance, distance, double.PositiveInfinity) : new(mean + distance);
    }
}
