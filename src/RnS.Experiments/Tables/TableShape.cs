namespace RnS.Experiments.Tables;

/// <summary>Infers a table's separator, title and header from its first rows.</summary>
internal static class TableShape
{
    private const int SampleRows = 100;
    private const int SampleCells = 20_000;
    private const int MinSampleRows = 8;
    private const int SeparatorSampleRows = 20;
    private const int SeparatorSampleColumns = 50;
    private const int HeaderSampleColumns = 1000;

    /// <summary>The first rows: enough to judge by, and few if they are long.</summary>
    public static List<Row> Sample(IEnumerable<Row> rows)
    {
        var cells = 0;
        List<Row> sample = [];
        foreach (var row in rows.Take(SampleRows))
        {
            cells += row.Cells.Length;
            if (cells >= SampleCells && sample.Count >= MinSampleRows)
            {
                break;
            }

            sample.Add(row);
        }

        return sample;
    }

    /// <summary>
    /// The separator that gives rows of one width and leaves the most digits in whole numbers; the earlier one in a
    /// tie.
    /// </summary>
    public static char Separator(Func<char, IEnumerable<Row>> split) =>
        "\t;|,".MaxBy(separator =>
        {
            List<Row> rows = [];
            try
            {
                var firstRows = split(separator).Take(SeparatorSampleRows);
                rows.AddRange(
                    firstRows.Select(row => row with { Cells = [.. row.Cells.Take(SeparatorSampleColumns)] })
                );
            }
            catch (InvalidInputException)
            {
                // Under a wrong separator a long row is one overlong cell. Under the right one, reading reports the
                // error.
            }

            var wide = rows.FindAll(row => row.Cells.Length > 1);
            if (wide.Count == 0)
            {
                // A table of one column is taken to be comma-separated.
                return separator == ',' ? 0 : -1;
            }

            var rowsOfOneWidth = wide.CountBy(row => row.Cells.Length).Max(pair => pair.Value);
            var digits = wide.SelectMany(row => row.Cells).Where(Numeral.IsNumber).Sum(cell => cell.Length);
            return rowsOfOneWidth + digits;
        });

    /// <summary>
    /// Whether spaces separate the columns: no other separator divides the first row, and spaces divide the rows
    /// evenly, with a column of numbers or of true and false.
    /// </summary>
    public static bool IsSeparatedBySpaces(Func<char, IEnumerable<Row>> split, char other)
    {
        List<Row> FirstRows(char separator) =>
            [.. split(separator).Take(SampleRows).Where(row => !row[0].StartsWith('#')).Take(SeparatorSampleRows)];
        var otherwise = FirstRows(other);
        if (otherwise.Count < 2 || otherwise[0].Cells.Length > 1)
        {
            return false;
        }

        List<Row> rows;
        try
        {
            rows = FirstRows(' ');
        }
        catch (InvalidInputException)
        {
            return false;
        }

        var width = rows.CountBy(row => row.Extent).MaxBy(pair => (pair.Value, pair.Key)).Key;
        var data = rows.Skip(1).Where(row => row.Extent == width).ToList();
        bool IsValue(string cell) => Numeral.IsNumber(cell) || Numeral.IsMissing(cell) || bool.TryParse(cell, out _);

        // If another separator divides the later rows, the first may be a title, unless that is a decimal comma.
        var hasOnlyDecimalCommas =
            other == ','
            && rows[0].Extent == width
            && data.SelectMany(row => row.Cells).Where(cell => cell.Contains(',')).All(Numeral.IsNumber)
            && data.Any(row => row.Cells.Any(cell => cell.Contains(',')));
        return width > 1
            && data.Count * 2 >= rows.Count - 1
            && (hasOnlyDecimalCommas || otherwise.All(row => row.Cells.Length == 1))
            && Enumerable.Range(0, width).Any(column => data.Count(row => IsValue(row[column])) * 2 > data.Count);
    }

    /// <summary>The index of the header, or of the first row of data: whatever comes before it is a title.</summary>
    public static int Start(List<Row> rows, TableOptions options)
    {
        var width = rows.CountBy(row => row.Extent).MaxBy(pair => (pair.Key > 1, pair.Value, pair.Key)).Key;
        bool IsLongComment(Row row) => row[0] == "#" && row.Extent > width + 1;
        var full = rows.FindIndex(row =>
            row.Extent >= width && (!IsComment(row) || options.Score(row) > 0) && !IsLongComment(row)
        );
        full = Math.Max(0, full);
        if (!IsWords(rows[full]) && options.Score(rows[full]) == 0)
        {
            // There is no header, unless it is shorter than the rows or is made of numbers: keep every row that may be
            // data.
            bool IsShortHeader(Row row) =>
                options.HasHeader != false
                && row.Extent > 1
                && (options.Score(row) > 0 || (row.Extent * 2 >= width && row.Line + 1 == rows[full].Line));
            var first = rows.FindIndex(row =>
                !IsComment(row) && (row.Cells.Any(Numeral.IsNumber) || IsShortHeader(row))
            );
            return first is >= 0 && first < full ? first : full;
        }

        // Several full rows of words may be a title with commas in it and then the header. The header is the one with
        // the most familiar names, or else the one after an empty line.
        var words = rows.Skip(full).TakeWhile(row => IsWords(row) || options.Score(row) > 0).ToList();
        var hasData = full + words.Count < rows.Count;
        bool FollowsEmptyLine(int i) => hasData && i > 0 && words[i].Line > words[i - 1].Line + 1;
        var header = Enumerable
            .Range(0, words.Count)
            .MaxBy(i => (words[i].Extent >= width, options.Score(words[i]), FollowsEmptyLine(i)));
        return full + header;
    }

    /// <summary>
    /// Whether the first of these rows names the columns. <paramref name="note"/> reports a call that could be wrong.
    /// </summary>
    public static bool HasHeader(List<Row> rows, TableOptions options, string source, out string? note)
    {
        var first = rows[0];
        var below = rows[1..];
        note = null;
        bool Mostly(int column, Func<string, bool> test) =>
            below.Count(row => test(row[column])) * 2 > below.Count(row => !Numeral.IsMissing(row[column]));
        bool IsName(int column) =>
            !Numeral.IsMissing(first[column])
            && !Numeral.IsNumber(first[column])
            && Mostly(column, Numeral.IsNumber)
            && below.All(row => row[column] != first[column]);
        var columns = Enumerable.Range(0, Math.Min(first.Extent, HeaderSampleColumns)).ToList();

        // An empty corner above a count of the rows is how pandas and R head their index.
        var hasIndex = first[0].Length == 0 && Header.CountsRows(below);
        if (IsWords(first) || options.Score(first) > 0 || hasIndex)
        {
            return true;
        }

        // Numbers in the first row may be names too: beside other names, or as different whole numbers above fractions.
        var hasNames = columns.Any(IsName);
        var numbers = columns.FindAll(column => Numeral.IsNumber(first[column]));
        var couldName =
            numbers.Count > 1
            && numbers.Count == first.Extent - (Numeral.IsNumber(first[0]) ? 0 : 1)
            && numbers.DistinctBy(column => first[column]).Count() == numbers.Count;
        if (
            !numbers.Any(column => Numeral.IsFraction(first[column]))
            && (hasNames || (couldName && numbers.All(column => Mostly(column, Numeral.IsFraction))))
        )
        {
            note =
                FormattableString.Invariant($"Line {first.Line} was taken as a header, although it holds numbers. ")
                + "If they are results, pass --header no.";
            return true;
        }

        if (hasNames || (couldName && NumericHeader.IsPlausible(first, below, numbers)))
        {
            throw InputErrors.Fatal(
                source,
                first.Line,
                "This row could hold names or results. Pass --header yes or --header no."
            );
        }

        return false;
    }

    private static bool IsComment(Row row) => row[0].StartsWith("# ", StringComparison.Ordinal);

    /// <summary>Whether a row has text, and neither a number nor a marked gap such as NA.</summary>
    private static bool IsWords(Row row) =>
        row.Cells.All(cell => cell.Length == 0 || !(Numeral.IsNumber(cell) || cell is "NA" or "NaN" or "N/A"));
}
