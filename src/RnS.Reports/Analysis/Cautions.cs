using MathNet.Numerics.Statistics;
using RnS.Experiments.Documents;
using RnS.Statistics;
using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>The reasons to be careful with an analysis.</summary>
internal static class Cautions
{
    /// <summary>How many of the best systems are examined for skew and correlation.</summary>
    private const int Examined = 6;

    private static readonly HashSet<string> Summaries = new(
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
    public static bool IsSummary(string label) => Summaries.Contains(label);

    /// <summary>Up to three names, and a count of the rest.</summary>
    public static string Names(IReadOnlyList<string> names) =>
        names.Count switch
        {
            1 => Faults.Quote(names[0]),
            <= 3 => $"{string.Join(", ", names.SkipLast(1).Select(Faults.Quote))} and {Faults.Quote(names[^1])}",
            _ => Invariant($"{string.Join(", ", names.Take(3).Select(Faults.Quote))} and {names.Count - 3:N0} more"),
        };

    /// <summary>What was left out of the table, or put together.</summary>
    public static IEnumerable<string> OfTable(ResultsTable table, Sample[] used)
    {
        if (table.Layout.Doubt is { } doubt)
        {
            yield return doubt;
        }

        if (table.Missing > 0)
        {
            yield return Invariant(
                $"Empty or NA values left out: {table.Missing:N0}. If values are missing for a reason, such as runs that failed, the estimates are biased."
            );
        }

        if (Those(table.Samples, summary => summary.N == 0) is { } empty)
        {
            yield return $"There is no value at all for {empty}, so the answer is only about the other systems.";
        }

        if (
            table.Samples.Sum(sample => sample.Summary.N) - used.Sum(sample => sample.Summary.N) is > 0 and var unpaired
        )
        {
            yield return Invariant(
                $"Pairing uses the {used[0].Summary.N:N0} replications that every system has. Other values left out: {unpaired:N0}."
            );
        }

        if (table.Layout.Remarks is [_, ..] remarks)
        {
            yield return $"Left out for holding text and no numbers: {string.Join(", ", remarks.Take(10).Select(table.Layout.Title))}.";
        }

        if (used.Select(sample => sample.Name).Where(IsSummary).ToList() is [_, ..] summaries)
        {
            yield return $"Taken as a system, but named like a summary: {Names(summaries)}. If it is one, remove it.";
        }

        if (table.Pooled.ToList() is [_, ..] pooled)
        {
            yield return $"A system's rows differ in {string.Join(" and ", pooled)}, and were pooled. "
                + "If they are not replications of one thing, choose among them with --where.";
        }

        if (
            used.CountBy(sample => sample.Name, StringComparer.OrdinalIgnoreCase)
                .FirstOrDefault(pair => pair.Value > 1)
                .Key is
            { } name
        )
        {
            var alike = used.Select(sample => sample.Name)
                .Where(other => other.Equals(name, StringComparison.OrdinalIgnoreCase));
            yield return $"{Names([.. alike])} differ only in letter case, and were taken as different systems.";
        }
    }

    /// <summary>What the values themselves show. The samples come best first.</summary>
    public static IEnumerable<string> OfSamples(Sample[] samples, bool paired)
    {
        if (samples.Length == 1)
        {
            yield return "There is only one system, so there is nothing to compare.";
            yield break;
        }

        if (Those(samples, summary => summary.N == 1) is { } single)
        {
            yield return $"There is only one value for {single}. With no measure of its noise a system cannot be ruled out, and nothing can be promised.";
        }

        if (Those(samples, summary => summary is { N: > 1, M2: 0 }) is { } constant)
        {
            yield return $"Every value is the same for {constant}, and the intervals take that as exact. A rare event that never showed could change the answer"
                + Invariant(
                    $"; nothing is promised while such a system could be the best and has fewer than {Summary.ConstantAfter} values."
                );
        }

        if (
            samples
                .TakeWhile(sample => sample.Summary.Mean == samples[0].Summary.Mean)
                .Select(sample => sample.Name)
                .ToList()
            is [_, _, ..] tied
        )
        {
            yield return Invariant(
                $"{tied.Count:N0} systems tie exactly for the lead: {Names(tied)}. The first by name is reported."
            );
        }

        // Three standard errors of a normal sample's skewness, and Cochran's rule that a mean needs n > 25 g² to be near normal.
        if (
            Those(samples.Take(Examined), summary =>
                summary.Skewness * summary.Skewness > Math.Max(54.0 / summary.N, summary.N / 25.0)
            ) is
            { } skewed
        )
        {
            yield return $"The values of {skewed} are too skewed for so few replications, so the true confidence may be lower than stated.";
        }

        if (
            !paired
            && samples
                .Skip(1)
                .Take(Examined - 1)
                .Select(rival => Dependence(samples[0], rival))
                .Where(double.IsFinite)
                .DefaultIfEmpty()
                .Average()
                is var z
            && Math.Abs(z) > 3
        )
        {
            yield return z > 0
                ? "The best systems rise and fall together from one replication to the next, as they do under common random numbers. "
                    + "If so, --paired gives a sharper answer."
                : "The best systems move against each other from one replication to the next, so they are not independent and the intervals are too narrow. "
                    + "Use --paired.";
        }
    }

    /// <summary>For the systems whose paired differences from the leader never varied.</summary>
    public static IEnumerable<string> OfTwins(IReadOnlyList<string> twins) =>
        twins.Count == 0
            ? []
            :
            [
                $"The leader differs from {Names(twins)} by the same amount in every replication, and the intervals take that as exact. "
                    + Invariant(
                        $"A rare event that parts them could change the answer; nothing is promised on fewer than {Summary.ConstantAfter} replications."
                    ),
            ];

    private static string? Those(IEnumerable<Sample> samples, Func<Summary, bool> test) =>
        samples.Where(sample => test(sample.Summary)).Select(sample => sample.Name).ToList() is [_, ..] names
            ? Names(names)
            : null;

    /// <summary>Fisher's z of the correlation over shared replications, which is standard normal under independence.</summary>
    private static double Dependence(Sample first, Sample second)
    {
        var pairs = first
            .Values.Join(
                second.Values,
                pair => pair.Replication,
                pair => pair.Replication,
                (a, b) => (A: a.Value, B: b.Value)
            )
            .ToList();
        return pairs.Count < 6
            ? double.NaN
            : Math.Atanh(
                Math.Clamp(
                    Correlation.Pearson(pairs.Select(pair => pair.A), pairs.Select(pair => pair.B)),
                    -0.999,
                    0.999
                )
            ) * Math.Sqrt(pairs.Count - 3);
    }
}
