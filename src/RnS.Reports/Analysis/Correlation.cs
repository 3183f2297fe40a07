namespace RnS.Reports.Analysis;

/// <summary>Whether systems that are analysed as independent move together from one replication to the next.</summary>
internal static class Correlation
{
    /// <summary>A correlation is reported when it is this many standard errors from zero.</summary>
    public const double SignificantZ = 3;

    /// <summary>A correlation this many standard errors from zero keeps evidence from being pooled.</summary>
    private const double SuspiciousZ = 1.5;

    private const int RivalsExamined = 5;
    private const int MinPairs = 6;

    /// <summary>Keeps Fisher's z finite when the correlation is perfect.</summary>
    private const double MaxCorrelation = 0.999;

    public static bool IsSuspected(SystemSample[] samples) => MeanZ(samples, MinPairs - 2) > SuspiciousZ;

    /// <summary>The mean of Fisher's z between the first system and the next few; 0 if that is not known.</summary>
    public static double MeanZ(SystemSample[] samples, int minPairs = MinPairs) =>
        samples
            .Skip(1)
            .Take(RivalsExamined)
            .Select(rival => FisherZ(samples[0], rival, minPairs))
            .Where(double.IsFinite)
            .DefaultIfEmpty()
            .Average();

    /// <summary>
    /// Fisher's z of the correlation over shared replications, which is standard normal under independence.
    /// </summary>
    private static double FisherZ(SystemSample first, SystemSample second, int minPairs)
    {
        var pairs = first
            .Values.Join(
                second.Values,
                pair => pair.Replication,
                pair => pair.Replication,
                (a, b) => (A: a.Value, B: b.Value)
            )
            .ToList();
        if (pairs.Count < minPairs)
        {
            return double.NaN;
        }

        var correlation = MathNet.Numerics.Statistics.Correlation.Pearson(
            pairs.Select(pair => pair.A),
            pairs.Select(pair => pair.B)
        );
        return Math.Atanh(Math.Clamp(correlation, -MaxCorrelation, MaxCorrelation)) * Math.Sqrt(pairs.Count - 3);
    }
}
