using System.Globalization;

namespace RnS.Experiments.Tables;

/// <summary>The names of a table's columns, which pandas may write on several rows and R may write one short.</summary>
/// <param name="Names">A cell for each column, on the line where the header starts.</param>
/// <param name="LastLine">The line after which the data start.</param>
internal sealed record Header(Row Names, int LastLine)
{
    private const int MaxLevels = 4;

    /// <summary>For each column, the quantity that it holds, if a row of the header names several quantities.</summary>
    public string[] Quantities { get; init; } = [];

    /// <summary>
    /// The header on the first of these rows. R's write.table gives the column of row names no cell in it, so an empty
    /// one is added.
    /// </summary>
    public static Header OfOneRow(List<Row> rows, char separator, TableOptions options)
    {
        var names = rows[0];
        if (separator == ' ' && names[0] == "#" && rows.Skip(1).All(row => row.Extent < names.Extent))
        {
            // NumPy's savetxt writes the header as a comment.
            return new(new(names.Cells[1..], names.Line), names.Line);
        }

        if (
            options.HoldsResults
            && rows is [_, { Extent: 1 } index, ..]
            && IsWord(index[0])
            && names.Extent > 1
            && CountsRows(rows[2..])
        )
        {
            // A printed pivot table names its index on a line of its own.
            return new(new([index[0], .. names.Cells[1..]], names.Line), index.Line);
        }

        if (LacksRowNames(rows, separator, options))
        {
            return new(new(["", .. names.Cells], names.Line), names.Line);
        }

        return new(names, names.Line);
    }

    /// <summary>
    /// The header of a pivot table, which has a row for each level of its columns and then one that names its index.
    /// Levels that are the same for all columns are left out of the names. Null if the rows do not start with one.
    /// </summary>
    public static Header? OfSeveralRows(List<Row> rows)
    {
        var indexRow = rows.FindIndex(row => row.Extent < rows[1].Extent && row.Line > rows[0].Line);
        var hasIndexRow =
            indexRow is > 1 and <= MaxLevels
            && indexRow < rows.Count - 1
            && rows[indexRow].Cells.Length >= rows[1].Extent
            && rows[indexRow].Cells.Take(rows[indexRow].Extent).All(IsWord);
        var levels = rows[..(hasIndexRow ? indexRow : 2)];
        var indexes = hasIndexRow ? rows[indexRow].Extent : 0;
        var width = levels[^1].Extent;

        // A top row with a different name for each column is the whole header, and the rows under it are data.
        var top = levels[0].Cells.Take(width).Skip(indexes).Where(cell => cell.Length > 0).ToList();
        var repeats = top.Distinct().Count() < top.Count;
        var hasGaps = levels[0][0].Length == 0 && levels[0][indexes].Length > 0 && top.Count < width - indexes;
        var isPivot = hasIndexRow
            ? repeats || hasGaps
            : repeats && top.All(IsWord) && levels[1][0].Length == 0 && levels[1].Cells.Any(IsWord);
        if (!isPivot)
        {
            return null;
        }

        // Without a row of its own, an index has its name on the top row and nothing under it.
        var first = hasIndexRow ? indexes : Array.FindIndex(levels[1].Cells, cell => cell.Length > 0);
        var filled = levels.ConvertAll(level => FillMergedCells(level, first, width));
        var varying = filled.FindAll(level => level.Skip(first).Distinct().Count() > 1);
        var names = new string[width];
        for (var column = 0; column < width; column++)
        {
            names[column] =
                column < first
                    ? rows[hasIndexRow ? indexRow : 0][column]
                    : string.Join(' ', varying.Select(level => level[column]));
        }

        var namesQuantities = varying.Contains(filled[0]) && (first == 0 || levels[0][first - 1].Length == 0);
        return new(new(names, rows[0].Line), rows[hasIndexRow ? indexRow : 1].Line)
        {
            Quantities = namesQuantities ? filled[0] : [],
        };
    }

    /// <summary>Whether the first cells of the rows number them from 0 or from 1.</summary>
    public static bool CountsRows(List<Row> rows) =>
        rows.Count > 1
        && Enumerable
            .Range(0, 2)
            .Any(start =>
                rows.Index().All(pair => pair.Item[0] == (start + pair.Index).ToString(CultureInfo.InvariantCulture))
            );

    /// <summary>
    /// Rows that are one cell longer than their header may also come of a decimal comma or a forgotten name, so their
    /// first cells must look like row names as well.
    /// </summary>
    private static bool LacksRowNames(List<Row> rows, char separator, TableOptions options)
    {
        var names = rows[0];
        var below = rows[1..];
        if (
            below.Count == 0
            || names[0].Length == 0
            || below.Any(row => row.Extent != names.Extent + 1)
            || below.DistinctBy(row => row[0]).Count() < below.Count
        )
        {
            return false;
        }

        if (names.StartsQuoted && below.All(row => row.StartsQuoted))
        {
            return separator != ',' || below.All(row => row[0].All(char.IsAsciiDigit));
        }

        var namesTheCount =
            options.Score(new([names[0]], names.Line)) > 0 && below.Any(row => Numeral.IsFraction(row[1]));
        return separator != ',' && CountsRows(below) && !namesTheCount;
    }

    private static bool IsWord(string cell) => !Numeral.IsMissing(cell) && !Numeral.IsNumber(cell);

    /// <summary>A workbook holds the name of merged cells only in the first of them.</summary>
    private static string[] FillMergedCells(Row level, int first, int width)
    {
        var cells = new string[width];
        Array.Fill(cells, "");
        for (var column = first; column < width; column++)
        {
            cells[column] = level[column].Length == 0 && column > first ? cells[column - 1] : level[column];
        }

        return cells;
    }
}
