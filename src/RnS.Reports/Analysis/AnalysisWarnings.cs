using MathNet.Numerics.Statistics;
using RnS.Experiments;
using RnS.Statistics;
using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>The reasons to be careful with an analysis.</summary>
internal static class AnalysisWarnings
{
    /// <summary>How many of the best systems are examined for skew and correlation.</summary>
    private const int SystemsExamined = 6;

    private const int NamesShown = 3;
    private const int ColumnsShown = 10;

    /// <summary>A correlation is reported when it is this many standard errors from zero.</summary>
    private const double SignificantZ = 3;

    private const int MinCorrelatedPairs = 6;

    /// <summary>Keeps Fisher's z finite when the correlation is perfect.</summary>
    private const double MaxCorrelation = 0.999;

    private static readonly HashSet<string> SummaryLabels = new(
        [
            "mean",
            "average",
            "avg",
            "total",
            "grand total",
            "sum",
            "sd",
            "std",
            "stdev",
            "variance",
            "median",
            "min",
            "max",
        ],
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>Whether a label is one that spreadsheets put on a computed row or column.</summary>
    public static bool IsSummary(string label) => SummaryLabels.Contains(label);

    /// <summary>Up to three names, and a count of the rest.</summary>
    private static string ListNames(IReadOnlyList<string> names)
    {
        var shown = names.Take(NamesShown).Select(InputErrors.Quote).ToList();
        return names.Count switch
        {
            1 => shown[0],
            <= NamesShown => $"{string.Join(", ", shown.SkipLast(1))} and {shown[^1]}",
            _ => Invariant($"{string.Join(", ", shown)} and {names.Count - NamesShown:N0} more"),
        };
    }

    /// <summary>What was left out of the table, or put together.</summary>
    public static IEnumerable<string> OfTable(ResultsTable table, SystemSample[] used)
    {
        if (table.Layout.Warning is { } warning)
        {
            yield return warning;
        }

        if (table.Missing > 0)
        {
            yield return Invariant(
                $"Empty or NA values left out: {table.Missing:N0}. If values are missing for a reason, "
            ) + "such as runs that failed, the estimates are biased.";
        }

        if (NamesWhere(table.Samples, summary => summary.N == 0) is { } empty)
        {
            yield return $"There is no value at all for {empty}, so the answer is only about the other systems.";
        }

        var unpaired = table.Samples.Sum(sample => sample.Summary.N) - used.Sum(sample => sample.Summary.N);
        if (unpaired > 0)
        {
            yield return Invariant($"Pairing uses the {used[0].Summary.N:N0} replications that every system has. ")
                + Invariant($"Other values left out: {unpaired:N0}.");
        }

        if (table.Layout.TextOnlyColumns.Length > 0)
        {
            var titles = table.Layout.TextOnlyColumns.Take(ColumnsShown).Select(table.Layout.Title);
            yield return $"Left out for holding text and no numbers: {string.Join(", ", titles)}.";
        }

        var names = Array.ConvertAll(used, sample => sample.Name);
        var summaries = Array.FindAll(names, IsSummary);
        if (summaries.Length > 0)
        {
            yield return $"Taken as a system, but named like a summary: {ListNames(summaries)}. "
                + "If it is one, remove it.";
        }

        var pooled = table.PooledColumns.ToList();
        if (pooled.Count > 0)
        {
            yield return $"A system's rows differ in {string.Join(" and ", pooled)}, and were pooled. "
                + "If they are not replications of one thing, choose among them with --where.";
        }

        var alike = names
            .GroupBy(name => name, StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(group => group.Count() > 1);
        if (alike is not null)
        {
            yield return $"{ListNames([.. alike])} differ only in letter case, and were taken as different systems.";
        }
    }

    /// <summary>What the values themselves show. The samples come best first.</summary>
    public static IEnumerable<string> OfSamples(SystemSample[] samples, bool paired)
    {
        if (samples.Length == 1)
        {
            yield return "There is only one system, so there is nothing to compare.";
            yield break;
        }

        if (NamesWhere(samples, summary => summary.N == 1) is { } single)
        {
            yield return $"There is only one value for {single}. With no measure of its noise a system "
                + "cannot be ruled out, and nothing can be promised.";
        }

        if (NamesWhere(samples, summary => summary is { N: > 1, M2: 0 }) is { } constant)
        {
            yield return $"Every value is the same for {constant}, and the intervals take that as exact. "
                + "A rare event that never showed could change the answer"
                + "; nothing is promised while such a system could be the best and has "
                + Invariant($"fewer than {Summary.ConstantAfter} values.");
        }

        var tied = samples
            .TakeWhile(sample => sample.Summary.Mean == samples[0].Summary.Mean)
            .Select(sample => sample.Name)
            .ToList();
        if (tied.Count > 1)
        {
            yield return Invariant(
                $"{tied.Count:N0} systems tie exactly for the lead: {ListNames(tied)}. The first by name is reported."
            );
        }

        if (NamesWhere(samples.Take(SystemsExamined), IsTooSkewed) is { } skewed)
        {
            yield return $"The values of {skewed} are too skewed for so few replications, "
                + "so the true confidence may be lower than stated.";
        }

        if (paired)
        {
            yield break;
        }

        var z = samples
            .Take(1..SystemsExamined)
            .Select(rival => FisherZ(samples[0], rival))
            .Where(double.IsFinite)
            .DefaultIfEmpty()
            .Average();
        if (Math.Abs(z) > SignificantZ)
        {
            yield return z > 0
                ? "The best systems rise and fall together from one replication to the next, "
                    + "as they do under common random numbers. "
                    + "If so, --paired gives a sharper answer."
                : "The best systems move against each other from one replication to the next, "
                    + "so they are not independent and the intervals are too narrow. "
                    + "Use --paired.";
        }
    }

    /// <summary>For the systems whose paired differences from the leader never varied.</summary>
    public static IEnumerable<string> OfConstantOffsets(IReadOnlyList<string> names)
    {
        if (names.Count > 0)
        {
            yield return $"The leader differs from {ListNames(names)} by the same amount in every replication, "
                + "and the intervals take that as exact. A rare event that parts them could change the answer; "
                + Invariant($"nothing is promised on fewer than {Summary.ConstantAfter} replications.");
        }
    }

    /// <summary>The names of the samples that pass the test, as a phrase; null if there are none.</summary>
    private static string? NamesWhere(IEnumerable<SystemSample> samples, Func<Summary, bool> test)
    {
        var names = samples.Where(sample => test(sample.Summary)).Select(sample => sample.Name).ToList();
        return names.Count > 0 ? ListNames(names) : null;
    }

    /// <summary>
    /// Whether the skewness g is both real and harmful: beyond three standard errors of a normal sample's (g² > 9 ·
    /// 6/n), and against Cochran's rule that a mean needs n > 25 g² to be near normal.
    /// </summary>
    private static bool IsTooSkewed(Summary summary) =>
        summary.Skewness * summary.Skewness > Math.Max(54.0 / summary.N, summary.N / 25.0);

    /// <summary>
    /// Fisher's z of the correlation over shared replications, which is standard normal under independence.
    /// </summary>
    private static double FisherZ(SystemSample first, SystemSample second)
    {
        var pairs = first
            .Values.Join(
                second.Values,
                pair => pair.Replication,
                pair => pair.Replication,
                (a, b) => (A: a.Value, B: b.Value)
            )
            .ToList();
        if (pairs.Count < MinCorrelatedPairs)
        {
            return double.NaN;
        }

        var correlation = Correlation.Pearson(pairs.Select(pair => pair.A), pairs.Select(pair => pair.B));
        return Math.Atanh(Math.Clamp(correlation, -MaxCorrelation, MaxCorrelation)) * Math.Sqrt(pairs.Count - 3);
    }
}
