using RnS.Results;
using RnS.Statistics;
using RnS.Statistics.Comparisons;
using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>Holds the data against what the intervals assume: roughly normal results, and fixed counts.</summary>
internal sealed class Assumptions
{
    private readonly SystemSample[] _samples;
    private readonly DisplayNames _names;

    /// <param name="samples">The systems with values, in one order of replications if they are paired.</param>
    /// <param name="summary">The table's columns, if it holds only summaries.</param>
    /// <param name="paired">Whether differences are compared.</param>
    /// <param name="names">How to show the systems' names.</param>
    public Assumptions(SystemSample[] samples, SummaryColumns? summary, bool paired, DisplayNames names)
    {
        _samples = samples;
        _names = names;
        if (samples.Length == 1)
        {
            return;
        }

        if (summary is not null)
        {
            Withdrawn = CheckSummaries(summary);
            return;
        }

        var leader = samples.MaxBy(sample => sample.Summary.Mean)!;
        var shapes = Array.ConvertAll(samples, sample => paired ? Differences(leader, sample) : sample.Shape);
        var check = new NormalityCheck(shapes);
        Skews = check.Skews(pools: !paired);
        if (paired && samples.Length > 2)
        {
            // The differences all share the leader, and a skew common to both sides cancels in them. What is left of
            // each system beside the replication's mean shows it, and is nearly independent of the others.
            Skews = [.. Skews.Zip(new NormalityCheck(Residuals(samples)).Skews(pools: true), Math.Max)];
        }

        var areIndependent = !paired && !Correlation.IsSuspected(samples);
        if (Array.Find(samples, sample => NormalityCheck.IsMostlyEqual(sample.Shape)) is { } flat)
        {
            Withdrawn = Describe(Departure.MostlyEqual, $"the values of '{names[flat.Name]}'", flat.Shape);
        }
        else if (check.Find(areIndependent) is var (departure, index))
        {
            var name = names[samples[index].Name];
            var subject = paired
                ? $"the differences between '{names[leader.Name]}' and '{name}'"
                : $"the values of '{name}'";
            Withdrawn = Describe(departure, subject, shapes[index]);
        }
    }

    /// <summary>Why nothing can be promised of these data, as a sentence; null if they show no reason.</summary>
    public string? Withdrawn { get; }

    /// <summary>The skewness that each system's interval allows for; null if it is not known.</summary>
    public double[]? Skews { get; }

    private static SampleShape[] Residuals(SystemSample[] samples)
    {
        var means = Enumerable
            .Range(0, samples[0].Values.Count)
            .Select(replication => samples.Average(sample => sample.Values[replication].Value))
            .ToList();
        return Array.ConvertAll(samples, sample =>
            SampleShape.Of(sample.Values.Zip(means, (own, mean) => own.Value - mean))
        );
    }

    /// <summary>The leader's own differences are left empty. Those that vary only by rounding are made equal.</summary>
    private static SampleShape Differences(SystemSample leader, SystemSample other)
    {
        if (leader == other)
        {
            return new();
        }

        var differences = leader.Values.Zip(other.Values, (first, second) => first.Value - second.Value).ToList();
        var middle = differences.Order().ElementAt(differences.Count / 2);
        var size = Math.Abs(leader.Summary.Mean) + leader.Summary.Sd + Math.Abs(other.Summary.Mean) + other.Summary.Sd;
        return SampleShape.Of(
            differences.Select(value => Summary.IsRounding(Math.Pow(value - middle, 2), size) ? middle : value)
        );
    }

    private static string Describe(Departure departure, string subject, SampleShape shape)
    {
        var count = shape.Summary.N;
        var evidence = departure switch
        {
            Departure.MostlyEqual when shape.Ties == count => Invariant($"all {count:N0} of {subject} are the same"),
            Departure.MostlyEqual => Invariant(
                $"{shape.Ties:N0} of the {count:N0} {subject["the ".Length..]} are the same"
            ),
            Departure.Outlier => $"one of {subject} lies far from all the rest",
            Departure.Skew => Invariant($"{subject} are too skewed for {count:N0} replications"),
            _ => "taken together, the systems' values are too skewed for so few replications",
        };
        return $"The method needs roughly normal results, but {evidence}.";
    }

    private string? CheckSummaries(SummaryColumns summary)
    {
        if (!summary.HasCounts)
        {
            return "The table does not say how many replications each mean is of. "
                + "Name that column with --count, or give the number with --runs.";
        }

        if (summary.IsFromRun && _samples.Any(sample => sample.Summary.N != _samples[0].Summary.N))
        {
            return "The counts are those that a run chose as it saw the results, and the method needs counts that were "
                + "fixed beforehand. The run's own result has the guarantee that holds.";
        }

        var flat = Array.Find(_samples, sample => sample.Summary is { N: >= NormalityCheck.MinTies, M2: 0 });
        return flat is null
            ? null
            : $"The method needs roughly normal results, but the values of '{_names[flat.Name]}' have no spread.";
    }
}
