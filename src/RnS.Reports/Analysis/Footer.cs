using RnS.Experiments;
using RnS.Experiments.Tables;
using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>
/// Finds the rows at the foot of a wide or summary table that were computed from those above. It goes by their
/// arithmetic, and asks less of that where a label or an empty line sets them apart.
/// </summary>
internal sealed class Footer
{
    private const int MaxColumnsExamined = 64;

    private readonly ColumnLayout _layout;
    private readonly TableNotes _notes;
    private readonly int[] _columns;
    private readonly Aggregates[] _above;
    private readonly int? _label;
    private readonly string? _pattern;

    /// <summary>In a table of summaries, the results of all the systems above, as far as their means tell.</summary>
    private readonly Aggregates _pooled = new();

    private int _lastLine;
    private bool _hasGaps;

    public Footer(ColumnLayout layout, TableNotes notes)
    {
        _layout = layout;
        _notes = notes;
        _columns = layout.Summary?.Columns ?? [.. layout.Values.Take(MaxColumnsExamined)];
        _above = Array.ConvertAll(_columns, _ => new Aggregates());

        // Systems' names follow no pattern, as "baseline" may well come after "plan 1" and "plan 2".
        _label = layout.Systems.Length > 0 ? layout.Systems[0] : layout.RowLabel;
        _pattern = layout.Systems.Length > 0 ? null : layout.LabelPattern;
    }

    /// <summary>The advice for rows that could be results or a summary.</summary>
    public static string Advice(int rows) =>
        Invariant($"Pass --footer {rows} to leave out the last {Words.Count(rows, "row")}, or --footer 0 to keep all.");

    /// <summary>The rows above the footer.</summary>
    /// <exception cref="InvalidInputException">The last rows could be results or a summary.</exception>
    public IEnumerable<Row> Strip(IEnumerable<Row> rows)
    {
        Queue<Row> tail = [];
        foreach (var row in rows)
        {
            tail.Enqueue(row);
            if (tail.Count > TableSample.MaxFooterRows)
            {
                yield return Accept(tail.Dequeue());
            }
        }

        while (tail.Count > 0 && !IsFooter([.. tail]))
        {
            yield return Accept(tail.Dequeue());
        }

        _notes.LeftOutLines.AddRange(tail.Select(row => row.Line));
    }

    private Row Accept(Row row)
    {
        foreach (var (results, cell) in Cells(row))
        {
            results.Add(cell);
        }

        if (MeanAndCount(row) is var (mean, count))
        {
            _pooled.Add(mean, count);
        }

        _hasGaps |= FollowsGap(row);
        _lastLine = row.Line;
        return row;
    }

    private (PrintedNumber Mean, long Count)? MeanAndCount(Row row)
    {
        if (
            _layout.Summary is { Count: { } counts } summary
            && _layout.Sample.Printed(row, summary.Mean) is { } mean
            && _layout.Sample.Printed(row, counts) is { Value: >= 1 } count
        )
        {
            return (mean, (long)count.Value);
        }

        return null;
    }

    /// <summary>Whether a summary row has the count and the mean of all the systems above it together.</summary>
    private bool IsPooled(Row row) =>
        MeanAndCount(row) is var (mean, count) && count == _pooled.Count && _pooled.Agrees(Statistic.Mean, mean);

    private bool FollowsGap(Row row) => _lastLine > 0 && row.Line > _lastLine + 1;

    private IEnumerable<(Aggregates Results, PrintedNumber? Cell)> Cells(Row row) =>
        _above.Zip(_columns, (results, column) => (results, _layout.Sample.Printed(row, column)));

    private bool HasNumbers(Row row) => Cells(row).Any(pair => pair.Cell is not null);

    private bool IsUnusual(Row row) =>
        Cells(row).Any(pair => pair.Cell is { } cell && pair.Results.IsUnusual(cell.Value));

    /// <summary>Whether a word stands where a result should, or beyond the table's last column.</summary>
    private bool HasCaption(Row row) =>
        row.Extent > _layout.Sample.Table.Columns.Count
        || _layout.Captions.Any(column => row[column].Length > 0)
        || _columns.Any(column => !Numeral.IsMissing(row[column]) && PrintedNumber.Read(row[column], '.') is null);

    private bool IsFooter(List<Row> block)
    {
        var first = block[0];
        if (
            _above.All(results => results.Count < 2)
            || (_label is { } numbered && block.Any(row => Labels.Pattern(row[numbered]) == _pattern))
        )
        {
            return false;
        }

        if (block.Count == 1 && IsPooled(first))
        {
            return true;
        }

        var matches = block.ConvertAll(row => Aggregates.Find(Cells(row)));
        var isSpaced = FollowsGap(first) && !_hasGaps;
        if (_label is { } label && Labels.StandsOut(first[label], _pattern))
        {
            return matches.Any(match => match is not null) || IsLabelledFooter(block, first[label]);
        }

        if (HasCaption(first))
        {
            var isNote = isSpaced && block.All(row => row.Extent == 1 && !HasNumbers(row));
            return isNote
                || Chance(matches) < Match.PlausibleWhenSetApart
                || (isSpaced && matches.Any(match => match is not null));
        }

        if (matches[0] is null)
        {
            if (isSpaced && IsUnusual(first))
            {
                Warn(block, "comes after an empty line and is unlike the rows above");
            }

            return false;
        }

        var allMatch = matches.All(match => match is not null);
        var chance = Chance(matches.TakeWhile(match => match is not null));
        if (isSpaced ? chance < Match.PlausibleWhenSetApart : allMatch && chance < Match.Certain)
        {
            return true;
        }

        if (allMatch ? isSpaced || chance < Match.Plausible : chance < Match.Certain)
        {
            throw Refusal(block, "This row could be a result, or a summary of the rows above, which it equals.");
        }

        if (allMatch && chance < Match.Suspicious)
        {
            Warn(block, "equals a summary of the rows above");
        }

        return false;
    }

    /// <summary>For rows whose label stands out, and that equal no statistic that is known here.</summary>
    private bool IsLabelledFooter(List<Row> block, string label)
    {
        if (block.All(row => row.Extent == 1 && !HasNumbers(row)) && _pattern is not null)
        {
            return true;
        }

        // A row without a label is refused as it is read, and a system may have any name.
        if (label.Length == 0 || _layout.Systems.Length > 0 || !HasNumbers(block[0]))
        {
            return false;
        }

        if (Labels.IsSummary(label) || IsUnusual(block[0]))
        {
            throw Refusal(block, $"The row {InputErrors.Quote(label)} looks like a summary, not a replication.");
        }

        Warn(block, "is not labelled like the rows above");
        return false;
    }

    private static double Chance(IEnumerable<Match?> matches) =>
        matches.Aggregate(1.0, (product, match) => product * (match?.Chance ?? 1));

    private void Warn(List<Row> block, string reason) =>
        _notes.Warnings.Add(
            Invariant($"Line {block[0].Line} {reason}, but was taken as a result. {Advice(block.Count)}")
        );

    private InvalidInputException Refusal(List<Row> block, string reason) =>
        InputErrors.Fatal(_layout.Sample.Table.Source, block[0].Line, $"{reason} {Advice(block.Count)}");
}
