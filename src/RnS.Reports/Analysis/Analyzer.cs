using System.Collections.ObjectModel;
using RnS.Results;
using RnS.Statistics;
using RnS.Statistics.Comparisons;
using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>Compares systems by results that already exist.</summary>
internal static class Analyzer
{
    private const int RivalsReported = 5;

    /// <exception cref="InvalidInputException">The request or the table cannot be used.</exception>
    public static AnalysisResult Run(AnalysisRequest request)
    {
        var problems = request.Problems().ToList();
        if (problems.Count > 0)
        {
            throw new InvalidInputException(problems);
        }

        var results = new ResultSet(request);
        var samples = results
            .Samples.Where(sample => sample.Summary.N > 0)
            .OrderBy(sample => sample.Name, StringComparer.Ordinal)
            .ToArray();
        if (request.Paired)
        {
            samples = Pair(samples, results.Readings[0].File);
        }

        var names = new DisplayNames(results.Samples.Select(sample => sample.Name));
        var assumptions = new Assumptions(samples, results.Summary, request.Paired, names);
        var method = Method(samples, request.Paired, 1 - request.Confidence, assumptions.Skews);
        var comparisons = method.Compare();
        var order = Enumerable.Range(0, samples.Length).OrderByDescending(i => samples[i].Summary.Mean).ToArray();
        var contenders = order.Where(i => comparisons[i].IsPossibleBest).Select(i => samples[i]).ToList();
        var constantOffsets = request.Paired ? ConstantOffsets(samples, samples[method.Leader]) : [];

        // No gap is certified when the leader's rivals have no values, or when a contender's values (or its paired
        // differences) have shown no variance.
        var lacksEvidence =
            samples.Length == 1
            || assumptions.Withdrawn is not null
            || constantOffsets.Count > 0
            || contenders.Any(sample => sample.Summary.M2 == 0);
        double? gap = results.Samples.Count > 1 && lacksEvidence ? null : 0 - comparisons[method.Leader].Lower;
        var more = gap is not null && request.Delta is { } delta ? method.Forecast(comparisons, delta) : null;
        var intervals = Array.ConvertAll(order, i => Interval(samples[i], comparisons[i], more?[i], request.Goal));
        var warnings = new AnalysisWarnings(names);
        return new()
        {
            Goal = request.Goal,
            Paired = request.Paired,
            Selected = [Estimate(intervals[0])],
            Rivals = [.. intervals.Skip(1).Take(RivalsReported).Select(Estimate)],
            Guarantee = BuildGuarantee(request, gap, intervals, assumptions.Withdrawn),
            PossibleBest = contenders.ConvertAll(sample => sample.Name),
            MoreReplications = more?.Sum(),
            FreshReplications = more?.Sum() > 0 ? intervals.Sum(system => system.FreshReplications) : null,
            Systems = samples.Length,
            Replications = samples.Sum(sample => sample.Summary.N),
            Missing = results.Missing,
            Warnings =
            [
                .. results.Warnings,
                .. AnalysisWarnings.OfSummaries(results.Summary),
                .. warnings.OfTables(results, samples),
                .. warnings.OfSamples(
                    [.. order.Select(i => samples[i])],
                    request.Paired,
                    hasCounts: results.Summary?.HasCounts ?? true
                ),
                .. warnings.OfConstantOffsets(constantOffsets),
            ],
            Intervals = intervals,
            Reading = results.Readings,
            Names = names,
        };
    }

    /// <summary>The comparisons of these samples, which allow for the given skewness of each.</summary>
    public static MultipleComparisons Method(SystemSample[] samples, bool paired, double alpha, double[]? skews)
    {
        if (!paired)
        {
            return new IndependentComparisons(Array.ConvertAll(samples, sample => sample.Summary), alpha, skews);
        }

        return new PairedComparisons(
            Array.ConvertAll(samples, sample => sample.Values.Select(pair => pair.Value).ToArray()),
            Array.ConvertAll(samples, sample => sample.Summary.Mean),
            alpha,
            skews
        );
    }

    /// <summary>The samples cut to the replications that all of them have, in one order.</summary>
    private static SystemSample[] Pair(SystemSample[] samples, string source)
    {
        var shared = samples[0].Values.Select(pair => pair.Replication).ToHashSet();
        foreach (var sample in samples)
        {
            shared.IntersectWith(sample.Values.Select(pair => pair.Replication));
            if (shared.Count < 2)
            {
                throw new InvalidInputException(
                    $"{source}: --paired needs at least two replications that every system has, "
                        + $"and with '{sample.Name}' there are fewer. "
                        + "Leave out --paired, or that system."
                );
            }
        }

        var most = Math.Floor(Math.Sqrt(PairedComparisons.MaxWork / shared.Count));
        if (samples.Length > most)
        {
            throw new InvalidInputException(
                Invariant($"{source}: With {shared.Count:N0} replications, --paired takes at most {most:N0} ")
                    + Invariant($"systems, not {samples.Length:N0}. Leave it out.")
            );
        }

        return Array.ConvertAll(samples, sample =>
        {
            var paired = new SystemSample(sample.Name, int.MaxValue);
            var sharedValues = sample.Values.Where(pair => shared.Contains(pair.Replication));
            foreach (var (replication, value) in sharedValues.OrderBy(pair => pair.Replication))
            {
                paired.Add(replication, value);
            }

            return paired;
        });
    }

    /// <summary>
    /// The paired systems that vary, yet differ from the leader by the same amount in every replication.
    /// </summary>
    private static List<string> ConstantOffsets(SystemSample[] samples, SystemSample leader) =>
        [
            .. from sample in samples
            where sample != leader && sample.Summary.M2 > 0
            let lead = leader
                .Values.Zip(sample.Values)
                .Aggregate(default(Summary), (summary, pair) => summary.Add(pair.First.Value - pair.Second.Value))
            where lead.IsFlatBetween(leader.Summary, sample.Summary)
            select sample.Name,
        ];

    private static Guarantee BuildGuarantee(
        AnalysisRequest request,
        double? gap,
        SystemInterval[] systems,
        string? withdrawn
    )
    {
        var normality = request.Paired
            ? "independent replications whose differences between systems are roughly normal"
            : "independent systems and replications with roughly normal results";

        // An event of chance c stays hidden from n replications with a chance of (1 − c)ⁿ, which is set to α.
        var hidden = Tails.EachOf(request.Confidence, systems.Min(system => system.N));
        return new()
        {
            Kind = gap is null ? GuaranteeKind.None : GuaranteeKind.GoodSelection,
            Met = gap is not null && (systems.Count(system => system.PossibleBest) == 1 || gap <= request.Delta),
            Confidence = request.Confidence,
            Delta = request.Delta,
            CertifiedGap = gap,
            Assumes = $"{normality}, and that their number was fixed before any was seen",
            Unseen = systems.Length > 1 ? new() { Chance = hidden } : null,
            Withdrawn = withdrawn,
        };
    }

    private static SystemInterval Interval(SystemSample sample, Comparison comparison, long? more, Goal goal)
    {
        double? Oriented(double value)
        {
            if (!double.IsFinite(value))
            {
                return null;
            }

            // Adding zero turns −0 into 0.
            return (goal == Goal.Maximize ? value : -value) + 0.0;
        }

        var summary = sample.Summary;
        var lower = goal == Goal.Maximize ? comparison.Lower : comparison.Upper;
        var upper = goal == Goal.Maximize ? comparison.Upper : comparison.Lower;
        var sd = summary.N > 1 ? summary.Sd : (double?)null;
        return new(
            sample.Name,
            summary.N,
            Oriented(summary.Mean)!.Value,
            sd,
            Oriented(lower),
            Oriented(upper),
            comparison.IsPossibleBest,
            more
        );
    }

    private static SystemEstimate Estimate(SystemInterval system) =>
        new()
        {
            Name = system.Name,
            Parameters = ReadOnlyDictionary<string, object>.Empty,
            N = system.N,
            Estimate = system.Estimate,
            Sd = system.Sd,
        };
}
