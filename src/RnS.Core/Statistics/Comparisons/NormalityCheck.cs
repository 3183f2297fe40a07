namespace RnS.Statistics.Comparisons;

/// <summary>A way in which samples are too far from normal for Student's intervals.</summary>
internal enum Departure
{
    MostlyEqual,
    Outlier,
    Skew,

    /// <summary>A skew that the samples show together, although none does alone.</summary>
    SharedSkew,
}

/// <summary>
/// Looks for departures from normality that are both certain and large for the number of values. Each of its three
/// tests has a fixed share of the false alarms, which is divided among the samples, so that normal data raise an alarm
/// less than once in 200 analyses, however many samples and values there are.
/// </summary>
internal sealed class NormalityCheck
{
    private const double OutlierAlarm = 0.001;
    private const double SkewAlarm = 0.0015;
    private const double SharedSkewAlarm = 0.0015;

    /// <summary>Skew that is significant at this level widens the intervals, where it does not void them.</summary>
    private const double SkewSuspicion = 0.1;

    /// <summary>Cochran's rule: a mean is near normal once n exceeds 25 times the squared skewness.</summary>
    private const double CochranFactor = 25;

    /// <summary>An outlier matters if it makes up this share of the sample's sum of squares.</summary>
    private const double OutlierShare = 0.25;

    /// <summary>Fewer equal values than this are common in rounded data.</summary>
    public const int MinTies = 5;

    private const int TiesPerOtherValue = 3;

    /// <summary>D'Agostino's transformation of the skewness holds from this many values.</summary>
    private const int MinTransformed = 8;

    /// <summary>A sample's skewness understates that of a gamma-like law by a factor of about 1 + 8.5/n.</summary>
    private const double SkewBias = 8.5;

    private readonly IReadOnlyList<SampleShape> _samples;

    /// <summary>For each sample, the chance that a normal one is as skewed either way.</summary>
    private readonly double[] _skewChances;

    private readonly double _sharedChance = 1;
    private readonly double _sharedSkew;
    private readonly double _typicalCount = 1;

    public NormalityCheck(IReadOnlyList<SampleShape> samples)
    {
        _samples = samples;
        _skewChances =
        [
            .. samples.Select(sample => sample.Summary.N < MinTransformed ? 1 : BothTails(SkewScore(sample.Summary))),
        ];
        var varied = samples.Select(sample => sample.Summary).Where(summary => summary is { N: > 2, M2: > 0 }).ToList();
        if (varied.Count > 1)
        {
            _sharedChance = BothTails(varied.Sum(SkewScore) / Math.Sqrt(varied.Count));
            _typicalCount = varied.Average(summary => summary.N);
            _sharedSkew = Math.Abs(varied.Average(summary => summary.Skewness));
        }
    }

    /// <summary>Whether nearly all the values are one and the same, with too few others to judge them by.</summary>
    public static bool IsMostlyEqual(SampleShape sample)
    {
        var ties = sample.Ties;
        var others = sample.Summary.N - ties;
        return ties >= MinTies && others < SampleShape.MaxLevels && ties >= TiesPerOtherValue * others;
    }

    /// <summary>The first departure found, with the sample that shows it; null if there is none.</summary>
    /// <param name="areIndependent">Whether the samples are independent, so that their evidence adds up.</param>
    public (Departure Kind, int Sample)? Find(bool areIndependent)
    {
        for (var i = 0; i < _samples.Count; i++)
        {
            var summary = _samples[i].Summary;
            if (IsMostlyEqual(_samples[i]))
            {
                return (Departure.MostlyEqual, i);
            }

            if (HasOutlier(_samples[i]))
            {
                return (Departure.Outlier, i);
            }

            if (_skewChances[i] < SkewAlarm / _samples.Count && IsMarked(summary.Skewness, summary.N))
            {
                return (Departure.Skew, i);
            }
        }

        if (areIndependent && _sharedChance < SharedSkewAlarm && IsMarked(_sharedSkew, _typicalCount))
        {
            return (Departure.SharedSkew, 0);
        }

        return null;
    }

    /// <summary>
    /// The size of skewness that each sample's interval should allow for: its own or the shared one, where they are
    /// suspected. The shared one matters most, as a sample misses when it happens to lack its law's long tail.
    /// </summary>
    /// <param name="pools">Whether to allow for the shared skew.</param>
    public double[] Skews(bool pools)
    {
        var shared = pools && _sharedChance < SkewSuspicion ? Unbiased(_sharedSkew, _typicalCount) : 0;
        var skews = new double[_samples.Count];
        for (var i = 0; i < skews.Length; i++)
        {
            var summary = _samples[i].Summary;
            var own = _skewChances[i] < SkewSuspicion / skews.Length ? Unbiased(summary.Skewness, summary.N) : 0;
            skews[i] = Math.Max(own, shared);
        }

        return skews;
    }

    private static double Unbiased(double skew, double count) => Math.Abs(skew) * (1 + (SkewBias / count));

    private static bool IsMarked(double skew, double count) => CochranFactor * skew * skew > count;

    private static double BothTails(double score) => 2 * Tails.Normal(Math.Abs(score));

    /// <summary>
    /// The skewness on a scale on which that of a normal sample has mean 0 and variance 1. It is near normal from eight
    /// values on, and has lighter tails below that.
    /// </summary>
    private static double SkewScore(Summary summary)
    {
        double n = summary.N;
        var score = summary.Skewness / Math.Sqrt(6 * n * (n - 1) / ((n - 2) * (n + 1) * (n + 3)));
        if (n < MinTransformed)
        {
            return score;
        }

        // The excess kurtosis of the sample skewness is fitted by Johnson's unbounded curve (D'Agostino, 1970).
        var excess = 36 * (n - 7) * ((n * n) + (2 * n) - 5) / ((n - 2) * (n + 5) * (n + 7) * (n + 9));
        var spread = Math.Sqrt(4 + (2 * excess)) - 2;
        return Math.Asinh(score * Math.Sqrt(spread / 2)) / Math.Sqrt(Math.Log(1 + spread) / 2);
    }

    /// <summary>Grubbs's test: a value's distance from the mean of the others follows Student's law.</summary>
    private bool HasOutlier(SampleShape sample)
    {
        var summary = sample.Summary;
        double n = summary.N;
        if (n < 3 || summary.M2 == 0 || sample.Ties == summary.N - 1)
        {
            return false;
        }

        var distance = Math.Max(sample.Max - summary.Mean, summary.Mean - sample.Min);
        var share = Math.Min(distance * distance * n / (n - 1) / summary.M2, Math.BitDecrement(1));
        if (share < OutlierShare)
        {
            return false;
        }

        var t = Math.Sqrt((n - 2) * share / (1 - share));
        return 2 * n * Tails.Student(t, n - 2) < OutlierAlarm / _samples.Count;
    }
}
