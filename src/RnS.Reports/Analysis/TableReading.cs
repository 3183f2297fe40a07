using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>How a table holds its results.</summary>
internal enum TableLayout
{
    /// <summary>A row for each result.</summary>
    Long,

    /// <summary>A column for each system, and a row for each replication.</summary>
    SystemsInColumns,

    /// <summary>A row for each system, and a column for each replication.</summary>
    SystemsInRows,

    /// <summary>A row for each system, with its count, mean and spread.</summary>
    Summary,
}

/// <summary>How one table was understood. A column without a name is given by its number.</summary>
internal sealed record TableReading
{
    private const int ItemsListed = 8;

    public required string File { get; init; }

    /// <summary>All the rest as sentences.</summary>
    public required string Text { get; init; }

    public required TableLayout Layout { get; init; }

    /// <summary>The code page, if the text is not Unicode.</summary>
    public string? Encoding { get; init; }

    public required bool Header { get; init; }

    public required int FirstLine { get; init; }

    public required IReadOnlyList<string> SystemColumns { get; init; }

    public required IReadOnlyList<string> ValueColumns { get; init; }

    public string? ReplicationColumn { get; init; }

    public required IReadOnlyList<LeftOutColumn> LeftOutColumns { get; init; }

    public required IReadOnlyList<int> LeftOutLines { get; init; }

    /// <param name="layout">The roles of the columns.</param>
    /// <param name="notes">What was left out.</param>
    /// <param name="namesFile">Whether the text says which file it is about, as it must if there are several.</param>
    public static TableReading Of(ColumnLayout layout, TableNotes notes, bool namesFile)
    {
        var table = layout.Sample.Table;
        List<int> lines = [.. notes.LeftOutLines.Order()];
        var text = string.Concat(
            "Read",
            namesFile ? $" {table.Source}" : "",
            table.CodePage is { } page ? $" as {char.ToUpperInvariant(page[0])}{page[1..]}" : "",
            table.HasTitle ? Invariant($" from line {table.FirstLine}") : "",
            table.HasHeader ? "" : " with no header",
            table.Separator == ' ' ? " with spaces between cells" : "",
            $": {string.Join(", ", Roles(layout))}."
        );
        if (notes.LeftOutColumns.Count > 0)
        {
            var columns = notes.LeftOutColumns.Select(column =>
                $"{layout.Sample.Title(column.Number - 1)} ({column.Reason})"
            );
            text += $" Columns left out: {List([.. columns])}.";
        }

        if (lines.Count > 0)
        {
            text += $" Lines left out as summaries or notes: {List(lines.ConvertAll(line => Invariant($"{line}")))}.";
        }

        return new()
        {
            File = table.Source,
            Text = text,
            Layout = layout.Kind,
            Encoding = table.CodePage,
            Header = table.HasHeader,
            FirstLine = table.FirstLine,
            SystemColumns = Array.ConvertAll(layout.Systems, layout.Sample.Name),
            ValueColumns = Array.ConvertAll(layout.Values, layout.Sample.Name),
            ReplicationColumn = layout.Replication is { } replication ? layout.Sample.Name(replication) : null,
            LeftOutColumns = notes.LeftOutColumns,
            LeftOutLines = lines,
        };
    }

    private static IEnumerable<string> Roles(ColumnLayout layout)
    {
        var sample = layout.Sample;
        var values = List(Array.ConvertAll(layout.Values, sample.Title));
        if (layout.IsByFile)
        {
            yield return "systems named after the file";
        }

        if (layout.Systems.Length > 0)
        {
            yield return $"systems in {string.Join(" and ", layout.Systems.Select(sample.Title))}";
        }

        yield return layout.Kind switch
        {
            TableLayout.SystemsInColumns => $"a system in each of {values}",
            TableLayout.SystemsInRows => $"a replication in each of {values}",
            TableLayout.Summary => layout.Summary!.ToString(),
            _ => $"values in {values}",
        };
        if (layout.IsBoolean)
        {
            yield return "true as 1 and false as 0";
        }

        if (layout.Replication is { } column)
        {
            yield return $"replications in {sample.Title(column)}";
        }
    }

    private static string List(IReadOnlyList<string> items)
    {
        if (items.Count > ItemsListed)
        {
            return Invariant($"{string.Join(", ", items.Take(ItemsListed))} and {items.Count - ItemsListed:N0} more");
        }

        return items.Count > 1 ? $"{string.Join(", ", items.SkipLast(1))} and {items[^1]}" : string.Concat(items);
    }
}
