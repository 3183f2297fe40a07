using RnS.Experiments;
using RnS.Experiments.Tables;

namespace RnS.Reports.Analysis;

/// <summary>
/// Finds the rows of a long table that sum up one system or all of them. Such a row lacks a label, has an odd one, or
/// passes for a system with one value. It is judged by its arithmetic once the other rows are read.
/// </summary>
internal sealed class Subtotals(ColumnLayout layout, ResultSet results, TableNotes notes, bool trustsLabels)
{
    /// <summary>With more candidates than this, they are the table's ordinary rows.</summary>
    private const int MaxCandidates = 100_000;

    private readonly List<(Row Row, string System, string? Previous)> _held = [];
    private readonly Dictionary<string, (Row Row, string? Previous)> _firstRows = new(StringComparer.Ordinal);
    private readonly int _value = layout.Values[0];
    private string? _previous;
    private Aggregates? _all;

    /// <summary>Keeps a row back if its labels set it apart, and says whether it did.</summary>
    public bool Holds(Row row, string system)
    {
        var label = layout.RowLabel is { } column ? row[column] : null;
        if (layout.Replication is null && label is not null && Numeral.IsMissing(label))
        {
            // The column is not known to label the rows, and may be an output with gaps.
            label = null;
        }

        var isApart =
            system.Length == 0
            || label is ""
            || (!trustsLabels && label is not null && Labels.StandsOut(label, layout.LabelPattern));
        if (isApart && _held.Count < MaxCandidates)
        {
            _held.Add((row, system, _previous));
            return true;
        }

        if (results.Find(system) is not null)
        {
            _firstRows.Remove(system);
            _previous = system;
        }
        else if (!trustsLabels && _firstRows.Count < MaxCandidates)
        {
            _firstRows[system] = (row, _previous);
        }

        return false;
    }

    /// <summary>Leaves out the summaries, and returns the rows that were kept back but are none.</summary>
    /// <exception cref="InvalidInputException">A row could be a result or a summary.</exception>
    public List<Row> Settle()
    {
        foreach (var (system, (row, previous)) in _firstRows)
        {
            var owner = SystemNamedIn(system);
            var match = Find(row, owner ?? previous);
            if (match is { } found && (owner is not null || Labels.IsSummary(system) || found.Chance < Match.Plausible))
            {
                results.Remove(system);
                notes.LeftOutLines.Add(row.Line);
            }
            else if (match?.Chance < Match.PlausibleWhenSetApart)
            {
                throw InputErrors.Fatal(
                    layout.Sample.Table.Source,
                    row.Line,
                    $"{InputErrors.Quote(system)} has only this row, which equals a summary of the others. "
                        + "Pass --footer 1 if it is the last row and a summary, or --footer 0 if it is a system."
                );
            }
        }

        List<Row> rest = [];
        int? lastSummary = null;
        foreach (var (row, system, previous) in _held)
        {
            var owner = results.Find(system) is null ? SystemNamedIn(system) ?? previous : system;

            // A statistic that is not known here, such as a confidence limit, often follows one that is.
            var goesOn = row.Line == lastSummary + 1;

            // Among few different values, a result often equals the least or the greatest of the others.
            var isComputed = Find(row, owner) is { } match && (!match.IsOrderStatistic || IsNamedSummary(row));
            if (isComputed || goesOn || (row.Extent == 1 && layout.Replication is not null))
            {
                notes.LeftOutLines.Add(row.Line);
                lastSummary = row.Line;
                continue;
            }

            RequireResult(row, system);
            rest.Add(row);
        }

        return rest;
    }

    private bool IsNamedSummary(Row row) => layout.RowLabel is { } column && Labels.IsSummary(row[column]);

    /// <summary>Refuses a row with an odd label and an odd value. One with no label is refused as it is read.</summary>
    private void RequireResult(Row row, string system)
    {
        if (layout.RowLabel is not { } column || row[column].Length == 0 || Cell(row) is not { } cell)
        {
            return;
        }

        if (IsNamedSummary(row) || Of(results.Find(system)).IsUnusual(cell.Value))
        {
            throw InputErrors.Fatal(
                layout.Sample.Table.Source,
                row.Line,
                $"The row {InputErrors.Quote(row[column])} looks like a summary, not a replication. "
                    + "Remove it, or pass --footer 0 if it is a result."
            );
        }
    }

    /// <summary>The system in a label such as "ward 2 Average" or "Mean of ward 2".</summary>
    private string? SystemNamedIn(string label)
    {
        var words = label.Split(' ');
        return Enumerable
            .Range(1, words.Length - 1)
            .SelectMany(cut => new[] { string.Join(' ', words[..^cut]), string.Join(' ', words[cut..]) })
            .FirstOrDefault(name => results.Find(name)?.Summary.N > 1);
    }

    private PrintedNumber? Cell(Row row) => layout.Sample.Printed(row, _value);

    private Match? Find(Row row, string? system)
    {
        _all ??= Of([.. results.Samples.Where(sample => sample.Summary.N > 1)]);
        var own = system is null ? null : Aggregates.Find([(Of(results.Find(system)), Cell(row))]);
        var overall = Aggregates.Find([(_all, Cell(row))]);
        return own is null || overall?.Chance < own.Value.Chance ? overall : own;
    }

    private Aggregates Of(params SystemSample?[] samples)
    {
        var aggregates = new Aggregates { Unit = Cell(layout.Sample.Rows[0])?.Unit ?? 1 };
        foreach (var sample in samples.OfType<SystemSample>())
        {
            aggregates.Add(sample, results.Sign);
        }

        return aggregates;
    }
}
