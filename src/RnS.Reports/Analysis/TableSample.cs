using System.Globalization;
using RnS.Experiments;
using RnS.Experiments.Tables;
using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>The first rows of a table, by which the kinds of its columns are judged.</summary>
internal sealed class TableSample
{
    /// <summary>A footer is sought among this many of the last rows.</summary>
    public const int MaxFooterRows = 16;

    public TableSample(Table table, int? footer)
    {
        Table = table;
        Rows = TableShape.Sample(table.Rows().SkipLast(footer ?? 0));
        if (Rows.Count == 0)
        {
            throw Refusal("The table has a header and no results.");
        }

        table.RequireWidth(Rows[0]);
        Body = Rows[..FooterStart(Rows)];
    }

    public Table Table { get; }

    public List<Row> Rows { get; }

    /// <summary>The rows above any that their first cell marks as a footer.</summary>
    public List<Row> Body { get; }

    /// <summary>The likelier mark in a number with two readings. Results are not read by it.</summary>
    public char DecimalMark => Table.Separator == ';' ? ',' : '.';

    public string Name(int column) => Table.Columns[column];

    public string Title(int column) =>
        Table.IsNamed(column) ? InputErrors.Quote(Name(column)) : Invariant($"column {column + 1}");

    /// <summary>The column as a flag takes it, quoted for a shell.</summary>
    public string Argument(int column, string suffix = "")
    {
        var text = Name(column) + suffix;
        var isPlain = text.All(c => char.IsLetterOrDigit(c) || c is '_' or '-' or '.' or '=');
        return isPlain ? text : $"'{text.Replace("'", "'\\''")}'";
    }

    public InvalidInputException Refusal(string message) => InputErrors.Fatal(Table.Source, Table.FirstLine, message);

    /// <summary>The cells of a column that are not missing.</summary>
    public IEnumerable<string> Cells(int column) =>
        Body.Select(row => row[column]).Where(cell => !Numeral.IsMissing(cell));

    public List<double> Numbers(int column) =>
        [.. Cells(column).Select(cell => Numeral.Read(cell)?.With(DecimalMark)).OfType<double>()];

    public PrintedNumber? Printed(Row row, int column) =>
        PrintedNumber.Read(row[column], row.IsStoredNumber(column) ? '.' : DecimalMark);

    public bool IsText(int column) => Cells(column).Count(cell => !Numeral.IsNumber(cell)) * 2 > Cells(column).Count();

    public bool HasNumbers(int column) => Cells(column).Any(cell => Numeral.Read(cell) is not null);

    public bool HasFractions(int column) => Numbers(column).Any(number => !double.IsInteger(number));

    public bool IsWhole(int column) =>
        Cells(column)
            .All(cell => long.TryParse(cell, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out _));

    public bool IsBoolean(int column) =>
        Cells(column).Any() && Cells(column).All(cell => Booleans.Read(cell) is not null);

    /// <summary>Whether a column has a header cell with nothing in it, as pandas and R give their index.</summary>
    public bool IsUnnamed(int column) => Table.HasHeader && !Table.IsNamed(column);

    /// <summary>Whether a column is empty above the footer, so that it can only hold the footer's labels.</summary>
    public bool IsCaption(int column) => IsUnnamed(column) && !Cells(column).Any();

    /// <summary>Whether a column numbers the rows from 0 or from 1.</summary>
    public bool CountsRows(int column)
    {
        var numbers = Numbers(column);
        return IsWhole(column)
            && numbers is [0 or 1, _, ..]
            && numbers.Count == Body.Count
            && numbers.Index().All(pair => pair.Item == numbers[0] + pair.Index);
    }

    /// <summary>Where the first cells turn for good from whole numbers, or from nothing, to something else.</summary>
    private static int FooterStart(List<Row> rows)
    {
        var first = Labels.Pattern(rows[0][0]);
        var end = rows.FindIndex(row => Labels.Pattern(row[0]) != first);
        var isFooter =
            end >= 2
            && first is "#" or ""
            && rows.Count - end <= MaxFooterRows
            && rows.Skip(end).All(row => Labels.Pattern(row[0]) != first)
            && !Numeral.IsNumber(rows[end][0])
            && (first == "#" || Numeral.IsNumber(rows[0][1]));
        return isFooter ? end : rows.Count;
    }
}
