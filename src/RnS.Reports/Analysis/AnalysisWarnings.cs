using RnS.Results;
using RnS.Statistics;
using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>The reasons to be careful with an analysis.</summary>
internal sealed class AnalysisWarnings(DisplayNames names)
{
    private const int NamesShown = 3;

    /// <summary>Up to three names, and a count of the rest.</summary>
    public static string ListNames(IReadOnlyList<string> listed, DisplayNames? names = null)
    {
        names ??= new(listed);
        var shown = listed.Take(NamesShown).Select(name => $"'{names[name]}'").ToList();
        return listed.Count switch
        {
            1 => shown[0],
            <= NamesShown => $"{string.Join(", ", shown.SkipLast(1))} and {shown[^1]}",
            _ => Invariant($"{string.Join(", ", shown)} and {listed.Count - NamesShown:N0} more"),
        };
    }

    /// <summary>What a table of summaries cannot show.</summary>
    public static IEnumerable<string> OfSummaries(SummaryColumns? summary)
    {
        if (summary is not { HasCounts: true })
        {
            yield break;
        }

        yield return "A summary cannot show skew or outliers, so they were not looked for. The confidence is void if "
            + "the counts were adaptive: chosen as results came in, as most procedures of 'rns run' choose them.";
        if (summary.IsFromRun)
        {
            yield return "Each estimate was taken as a mean, which it is not if the run had another 'measure'.";
        }

        if (summary.IsFromJmh)
        {
            yield return "JMH counts every iteration as a sample, but those of one fork are not independent, so the "
                + "intervals may be too narrow.";
        }
    }

    /// <summary>What was left out of the tables, or put together.</summary>
    public IEnumerable<string> OfTables(ResultSet table, SystemSample[] used)
    {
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

        var systems = Array.ConvertAll(used, sample => sample.Name);
        var summaries = Array.FindAll(systems, Labels.IsSummary);
        if (summaries.Length > 0)
        {
            yield return $"Taken as a system, but named like a summary: {ListNames(summaries, names)}. "
                + "If it is one, remove it, or leave it out with --ignore or --footer.";
        }

        var alike = systems
            .GroupBy(name => name, StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(group => group.Count() > 1);
        if (alike is not null)
        {
            yield return $"{ListNames([.. alike], names)} differ only in letter case, "
                + "and were taken as different systems.";
        }
    }

    /// <summary>What the values themselves show. The samples come best first.</summary>
    public IEnumerable<string> OfSamples(SystemSample[] samples, bool paired, bool hasCounts)
    {
        if (samples.Length == 1)
        {
            yield return "There is only one system, so there is nothing to compare.";
            yield break;
        }

        if (hasCounts && NamesWhere(samples, summary => summary.N == 1) is { } single)
        {
            yield return $"There is only one value for {single}. With no measure of its noise a system "
                + "cannot be ruled out, and nothing can be promised.";
        }

        if (NamesWhere(samples, summary => summary is { N: > 1, M2: 0 }) is { } constant)
        {
            yield return $"Every value is the same for {constant}, and the intervals take that as exact. "
                + "A rare event that never showed could change the answer.";
        }

        var tied = samples
            .TakeWhile(sample => sample.Summary.Mean == samples[0].Summary.Mean)
            .Select(sample => sample.Name)
            .ToList();
        if (tied.Count > 1)
        {
            yield return Invariant($"{tied.Count:N0} systems tie exactly for the lead: {ListNames(tied, names)}. ")
                + "The first by name is reported.";
        }

        if (paired)
        {
            yield break;
        }

        var z = Correlation.MeanZ(samples);
        if (Math.Abs(z) > Correlation.SignificantZ)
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
    public IEnumerable<string> OfConstantOffsets(IReadOnlyList<string> systems)
    {
        if (systems.Count > 0)
        {
            yield return $"The leader differs from {ListNames(systems, names)} by the same amount in every "
                + "replication, and the intervals take that as exact. "
                + "A rare event that parts them could change the answer.";
        }
    }

    /// <summary>The names of the samples that pass the test, as a phrase; null if there are none.</summary>
    private string? NamesWhere(IEnumerable<SystemSample> samples, Func<Summary, bool> test)
    {
        var found = samples.Where(sample => test(sample.Summary)).Select(sample => sample.Name).ToList();
        return found.Count > 0 ? ListNames(found, names) : null;
    }
}
