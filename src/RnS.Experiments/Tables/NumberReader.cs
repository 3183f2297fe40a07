namespace RnS.Experiments.Tables;

/// <summary>
/// Reads the numbers in some columns of a table. A cell such as 1,234 is settled by the other cells of those columns,
/// or failing that by the table's separator and its other columns. If they do not settle it, it is refused.
/// </summary>
internal sealed class NumberReader(Table table, IReadOnlyList<int> columns)
{
    /// <summary>The decimal mark that was inferred for the first ambiguous cell, with that cell and its line.</summary>
    private (char Mark, string Cell, int Line)? _settled;
    private bool _sawPoint;
    private bool _sawComma;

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

        if (numeral.IsAmbiguous && _settled is null)
        {
            var cell = row[column];
            if (InferMark(cell) is not { } inferred)
            {
                throw AmbiguityError(cell, row.Line);
            }

            _settled = (inferred, cell, row.Line);
        }

        _sawPoint |= numeral.Mark == '.';
        _sawComma |= numeral.Mark == ',';
        if (_settled is not { } settled)
        {
            return numeral.Mark ?? '.';
        }

        var isContradicted = settled.Mark == '.' ? _sawComma : _sawPoint;
        if (isContradicted)
        {
            throw AmbiguityError(settled.Cell, settled.Line);
        }

        return numeral.Mark ?? settled.Mark;
    }

    /// <summary>The decimal mark by which to read an ambiguous cell; null if the table does not show it.</summary>
    private char? InferMark(string cell)
    {
        if (FirstProvenMark(columns) is { } own)
        {
            return own;
        }

        var written = cell.Contains(',') ? ',' : '.';
        var usual = table.Separator == ';' ? ',' : '.';
        if (written == usual && table is { Separator: ',', IsWorkbook: false })
        {
            return written;
        }

        var elsewhere = FirstProvenMark([.. Enumerable.Range(0, table.Columns.Count).Except(columns)]);
        if (written != usual)
        {
            return elsewhere;
        }

        return elsewhere is null || elsewhere == written ? written : null;
    }

    private char? FirstProvenMark(IReadOnlyList<int> among) =>
        table
            .Rows()
            .SelectMany(row =>
                among.Select(column => row.IsStoredNumber(column) ? null : Numeral.Read(row[column])?.Mark)
            )
            .FirstOrDefault(mark => mark is not null);

    private InvalidInputException AmbiguityError(string cell, int line)
    {
        var whole = cell.Replace(",", "").Replace(".", "");
        var reason =
            _sawPoint && _sawComma
                ? "as the table has both decimal points and decimal commas. Use one of them throughout."
                : "and the table does not show which. "
                    + $"Write it as {cell}0 if the mark is a decimal one, "
                    + "or save the table without thousands separators.";
        return InputErrors.Fatal(
            table.Source,
            line,
            $"'{cell}' could be {cell.Replace(',', '.')} or {whole}, {reason}"
        );
    }
}
