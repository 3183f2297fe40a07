using System.Text.RegularExpressions;
using RnS.Experiments;
using RnS.Experiments.Tables;
using RnS.Statistics;
using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>The columns of a table that gives each system's mean, spread and count in place of its results.</summary>
internal sealed partial class SummaryColumns
{
    /// <summary>JMH prints half the width of Student's interval at 99.9%.</summary>
    private const double JmhTail = 0.0005;

    private const double MaxCount = 1e12;

    private readonly TableSample _sample;
    private readonly Spread _kind;
    private readonly long? _runs;

    private SummaryColumns(TableSample sample, int mean, int spread, Spread kind, int? count, long? runs)
    {
        _sample = sample;
        Mean = mean;
        SpreadColumn = spread;
        _kind = kind;
        Count = runs is null ? count : null;
        _runs = runs;
    }

    private enum Spread
    {
        Sd,
        Variance,
        StandardError,
        JmhError,
    }

    public int Mean { get; }

    public int SpreadColumn { get; }

    public int? Count { get; }

    public bool HasCounts => Count is not null || _runs is not null;

    public bool IsFromJmh => _kind == Spread.JmhError;

    /// <summary>Whether this is the systems.csv of a run.</summary>
    public bool IsFromRun => _sample.Table.Columns.ToArray() is ["name", .., "n", "estimate", "sd"];

    public int[] Columns => Count is { } count ? [Mean, SpreadColumn, count] : [Mean, SpreadColumn];

    /// <summary>The summary columns that are given or that the header shows; null if there are none.</summary>
    public static SummaryColumns? Find(TableSample sample, GivenColumns given, long? runs)
    {
        var free = Enumerable.Range(0, sample.Table.Columns.Count).Except(given.Ignored).Except(given.Systems).ToList();
        List<int> Named(Regex word, string? stem) =>
            free.FindAll(column => Stem(sample.Name(column), word) is { } rest && (stem is null || rest == stem));
        var jmhError = free.FindAll(column =>
            sample.Name(column).StartsWith("Score Error (99", StringComparison.Ordinal)
        );
        var isJmh = jmhError.Count == 1 && sample.Table.Find("Score") is not null;
        var means = isJmh ? [sample.Table.Find("Score")!.Value] : Named(MeanWord(), null);
        if (given.Value is { } value)
        {
            means = means.Contains(value) || given.Sd is not null ? [value] : [];
        }

        if (means is not [var mean])
        {
            return null;
        }

        // A table of several quantities has columns such as wait_mean, wait_sd, cost_mean and cost_sd.
        var stem = Stem(sample.Name(mean), MeanWord()) ?? "";
        (List<int> Columns, Spread Kind)[] spreads =
        [
            (given.Sd is { } sd ? [sd] : [], Spread.Sd),
            (isJmh ? jmhError : [], Spread.JmhError),
            (Named(SdWord(), stem), Spread.Sd),
            (Named(VarianceWord(), stem), Spread.Variance),
            (Named(ErrorWord(), stem), Spread.StandardError),
            (Named(MeanWord(), null).Count == 1 ? Named(SdWord(), "") : [], Spread.Sd),
        ];
        var (columns, kind) = spreads.FirstOrDefault(spread => spread.Columns.Count == 1);
        if (columns is null)
        {
            return null;
        }

        var counts = Named(CountWord(), stem) is [var own] ? [own] : Named(CountWord(), "");
        if (
            counts.Count > 1
            && given.Count is null
            && sample.Table.Find("n") is { } n
            && sample.Name(mean) == "estimate"
        )
        {
            counts = [n];
        }

        var count = given.Count ?? (counts is [var only] ? only : null);
        return new(sample, mean, columns[0], kind, count, runs);
    }

    /// <summary>Whether a column is named as a statistic of the results, and not as a result or a parameter.</summary>
    public static bool IsStatistic(string name) =>
        Labels.IsSummary(name)
        || (name is [.., '%'] && Numeral.IsNumber(name[..^1]))
        || new[] { MeanWord(), SdWord(), VarianceWord(), ErrorWord(), CountWord() }.Any(word => Stem(name, word) == "");

    /// <summary>A row's count and sum of squares, with its mean. A row that lacks either counts as one value.</summary>
    public Summary Read(Row row, double mean, NumberReader numbers, InputErrors errors)
    {
        double? Number(int column, string what, Func<double, bool> isValid)
        {
            var number = numbers.Read(row, column);
            if (!Numeral.IsMissing(row[column]) && !(number is { } known && isValid(known)))
            {
                errors.Add(row.Line, $"{InputErrors.Quote(row[column])} in {_sample.Title(column)} is not {what}.");
                return null;
            }

            return number;
        }

        double? count = _runs;
        if (Count is { } counted)
        {
            count = Number(counted, "a count of replications", n => n is >= 1 and < MaxCount && double.IsInteger(n));
        }

        var spread = Number(SpreadColumn, "a spread, which is 0 or more", s => s is >= 0 and < ResultSet.MaxMagnitude);
        if (count is not ({ } total and > 1) || spread is not { } size)
        {
            return new(1, mean, 0, 0, Traits.Other);
        }

        var variance = _kind switch
        {
            Spread.Sd => size * size,
            Spread.Variance => size,
            Spread.StandardError => size * size * total,
            _ => Math.Pow(size / Tails.StudentQuantile(JmhTail, total - 1), 2) * total,
        };
        return new((long)total, mean, variance * (total - 1), 0, Traits.Other);
    }

    public override string ToString()
    {
        var spread = _kind switch
        {
            Spread.Sd => "standard deviations",
            Spread.Variance => "variances",
            Spread.StandardError => "standard errors",
            _ => "errors at 99.9%",
        };
        var counts = _runs is null ? "no counts" : Invariant($"{_runs:N0} replications each");
        return $"means in {_sample.Title(Mean)}, {spread} in {_sample.Title(SpreadColumn)}, "
            + (Count is { } count ? $"counts in {_sample.Title(count)}" : counts);
    }

    /// <summary>What is left of a name without the word; null if the word is not in it.</summary>
    private static string? Stem(string name, Regex word)
    {
        var words = Separators().Replace(name, " ").ToLowerInvariant();
        return word.IsMatch(words) ? word.Replace(words, "", 1).Replace(" ", "") : null;
    }

    [GeneratedRegex(@"[^\p{L}\p{N}]+|(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex Separators();

    [GeneratedRegex(@"\b(mean|average|avg|estimate|mittelwert|moyenne|media|promedio)\b")]
    private static partial Regex MeanWord();

    [GeneratedRegex(@"\b(std? ?dev|standard deviation|sd|std(?! ?err)|standardabweichung|stabw|[ée]cart type)\b")]
    private static partial Regex SdWord();

    [GeneratedRegex(@"\b(variance|var|varianz)\b")]
    private static partial Regex VarianceWord();

    [GeneratedRegex(@"\b(std ?err(or)?|standard error|sem|se)\b")]
    private static partial Regex ErrorWord();

    [GeneratedRegex(@"\b((n|num) ?)?(n|count|cnt|samples|runs|reps|replications|obs|anzahl|nombre|effectif)\b")]
    private static partial Regex CountWord();
}
