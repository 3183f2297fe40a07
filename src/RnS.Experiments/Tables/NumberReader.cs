using RnS.Experiments.Documents;

namespace RnS.Experiments.Tables;

/// <summary>
/// Reads the numbers in some columns of a table. A cell such as 1,234 is settled by the other cells of those columns,
/// or failing that by the table's separator and its other columns. If they do not settle it, it is refused.
/// </summary>
internal sealed class NumberReader(Table table, IReadOnlyList<int> columns)
{
    private (char Mark, string Cell, int Line)? _settled;
    private bool _sawPoint,
        _sawComma;

    /// <summary>Null if the cell is no finite number.</summary>
    public double? Read(Row row, int column) =>
        Numeral.Read(row[column]) is { } numeral ? numeral.With(MarkOf(numeral, row, column)) : null;

    /// <summary>A cell that is known to be a number, as invariant text.</summary>
    public string Invariant(Row row, int column) =>
        Numeral.Normalise(row[column], MarkOf(Numeral.Read(row[column])!.Value, row, column))!;

    private char MarkOf(Numeral numeral, Row row, int column)
    {
        if (row.IsStoredNumber(column))
        {
            return '.';
        }

        var (cell, line) = (row[column], row.Line);
        if (numeral.IsAmbiguous)
        {
            _settled ??= (Settle(cell) ?? throw Unclear(cell, line), cell, line);
        }

        (_sawPoint, _sawComma) = (_sawPoint || numeral.Mark == '.', _sawComma || numeral.Mark == ',');
        return _settled is var (mark, first, place) && (mark == '.' ? _sawComma : _sawPoint)
            ? throw Unclear(first, place)
            : numeral.Mark ?? _settled?.Mark ?? '.';
    }

    private char? Settle(string cell)
    {
        if (Evidence(columns) is { } own)
        {
            return own;
        }

        var written = cell.Contains(',') ? ',' : '.';
        var isUsual = written == (table.Separator == ';' ? ',' : '.');
        var elsewhere =
            isUsual && table is { Separator: ',', IsWorkbook: false }
                ? null
                : Evidence([.. Enumerable.Range(0, table.Columns.Count).Except(columns)]);
        return !isUsual ? elsewhere
            : (elsewhere ?? written) == written ? written
            : null;
    }

    private char? Evidence(IReadOnlyList<int> among) =>
        table
            .Rows()
            .SelectMany(row =>
                among.Select(column => row.IsStoredNumber(column) ? null : Numeral.Read(row[column])?.Mark)
            )
            .FirstOrDefault(mark => mark is not null);

    private InvalidInputException Unclear(string cell, int line)
    {
        var whole = cell.Replace(",", "").Replace(".", "");
        return Faults.Fatal(
            table.Source,
            line,
            _sawPoint && _sawComma
                ? $"'{cell}' could be {cell.Replace(',', '.')} or {whole}, as the table has both decimal points and decimal commas. Use one of them throughout."
                : $"'{cell}' could be {cell.Replace(',', '.')} or {whole}, and the table does not show which. "
                    + $"Write it as {cell}0 if the mark is a decimal one, or save the table without thousands separators."
        );
    }
}
