using System.Globalization;
using static System.FormattableString;

namespace RnS.Experiments.Tables;

/// <summary>
/// A user's CSV, TSV or Excel table, however it was saved. Rows are streamed, trimmed and never empty.
/// </summary>
internal sealed class Table : IDisposable
{
    public const long MaxBytes = 2L << 30;
    private const string SeparatorPrefix = "sep=";
    private readonly UserFile _file;
    private readonly Workbook? _workbook;
    private readonly List<string> _notes = [];
    private readonly Header? _header;
    private readonly bool _holdsResults;
    private readonly bool _statesSeparator;

    private Table(UserFile file, TableOptions options)
    {
        _file = file;
        _file.Decoding = options.Decoding;
        _holdsResults = options.HoldsResults;
        _workbook = Workbook.IsWorkbook(file) ? new(file, options.Sheet) : null;
        if (_workbook is null)
        {
            var stated = StatedSeparator();
            if (options.Sheet is not null)
            {
                throw new InvalidInputException($"{Source}: This is text, so it has no sheets.");
            }

            _statesSeparator = stated is not null;
            Separator = stated ?? TableShape.Separator(Split);
            if (stated is null && _holdsResults && TableShape.IsSeparatedBySpaces(Split, Separator))
            {
                Separator = ' ';
            }
        }

        IsFromNetLogo = _holdsResults && Split(Separator).Take(1).Any(NetLogoExport.StartsWith);
        var sample = TableShape.Sample(AllRows());
        if (sample.Count == 0)
        {
            throw new InvalidInputException($"{Source}: The table is empty.");
        }

        var start = 0;
        string? note = null;
        if (IsFromNetLogo)
        {
            _header = new(sample[0], sample[0].Line);
        }
        else if (_holdsResults && options.HasHeader != false)
        {
            // A pivot table may have a title too.
            start = sample.TakeWhile(row => row.Extent == 1).Count();
            _header = sample.Count - start > 2 ? Header.OfSeveralRows(sample[start..]) : null;
        }

        if (_header is null)
        {
            start = TableShape.Start(sample, options);
            if (options.HasHeader ?? TableShape.HasHeader(sample[start..], options, Source, out note))
            {
                _header = Header.OfOneRow(sample[start..], Separator, options);
            }
        }

        FirstLine = sample[start].Line;
        HasTitle = start > 0 || IsFromNetLogo;
        Columns =
        [
            .. Enumerable
                .Range(0, _header?.Names.Extent ?? sample[start..].Max(row => row.Extent))
                .Select(column =>
                    IsNamed(column) ? _header!.Names[column] : (column + 1).ToString(CultureInfo.InvariantCulture)
                ),
        ];
        _notes.AddRange(new[] { _workbook?.Note, note }.OfType<string>());
    }

    public string Source => _file.Source;

    public bool IsWorkbook => _workbook is not null;

    /// <summary>The name of the code page, if the text is not Unicode.</summary>
    public string? CodePage => _file.CodePage;

    public bool IsFromNetLogo { get; }

    public char Separator { get; } = ',';

    public bool HasHeader => _header is not null;

    /// <summary>Whether something above <see cref="FirstLine"/> was skipped.</summary>
    public bool HasTitle { get; }

    /// <summary>The line of the header, or of the first row if there is none.</summary>
    public int FirstLine { get; }

    /// <summary>Each column's name, or its number from 1 where it has none.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>For each column, the quantity that it holds, if a pivot table's header names several.</summary>
    public IReadOnlyList<string> Quantities => _header?.Quantities ?? [];

    /// <summary>Choices made in reading that the user should know of.</summary>
    public IReadOnlyList<string> Notes => _notes;

    /// <exception cref="InvalidInputException">It is no table, or is too large.</exception>
    public static Table Open(string path, string source, TableOptions options)
    {
        var file = UserFile.Open(path, source, MaxBytes, () => TooLarge(source));
        try
        {
            return new(file, options);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public static InvalidInputException TooLarge(string source) =>
        new($"{source}: A table may take 2 GB, unpacked, and this one is larger.");

    public bool IsNamed(int column) => _header?.Names[column].Length > 0;

    /// <summary>The column of this name, in any letter case if none matches exactly.</summary>
    public int? Find(string name)
    {
        List<int> Matching(StringComparison comparison) =>
            [.. Enumerable.Range(0, Columns.Count).Where(column => Columns[column].Equals(name.Trim(), comparison))];
        var matches = Matching(StringComparison.Ordinal);
        if (matches.Count == 0)
        {
            matches = Matching(StringComparison.OrdinalIgnoreCase);
        }

        if (matches.Count > 1)
        {
            throw InputErrors.Fatal(Source, FirstLine, $"Two columns are named {InputErrors.Quote(name)}.");
        }

        return matches.Count == 1 ? matches[0] : null;
    }

    /// <summary>The rows of data. A header that comes again, as in files joined end to end, is left out.</summary>
    public IEnumerable<Row> Rows()
    {
        var canRepeat = _header?.Names.Cells.Any(cell => cell.Length > 0 && Numeral.Read(cell) is null) == true;
        foreach (var row in AllRows())
        {
            if (
                row.Line < FirstLine
                || row.Line <= _header?.LastLine
                || (canRepeat && row.Cells.AsSpan().SequenceEqual(_header!.Names.Cells))
            )
            {
                continue;
            }

            if (!_holdsResults)
            {
                RequireWidth(row);
            }

            yield return row;
        }
    }

    /// <exception cref="InvalidInputException">
    /// The row has more cells than the table has columns; or fewer, where spaces cannot show which is empty.
    /// </exception>
    public void RequireWidth(Row row)
    {
        if (
            Separator == ' '
                ? row.Extent == Columns.Count
                : row.Cells.Length <= Columns.Count || row.Extent <= Columns.Count
        )
        {
            return;
        }

        throw InputErrors.Fatal(
            Source,
            row.Line,
            Invariant($"This row has {row.Extent} cells, ")
                + Invariant($"but the table has {Columns.Count} columns from line {FirstLine}. ")
                + (
                    Separator == ' '
                        ? "Spaces separate the cells, so put a cell with a space in quotes, and NA in an empty one."
                        : "A cell that holds the separator, such as a decimal comma, needs quotes."
                )
        );
    }

    public void Dispose() => _file.Dispose();

    /// <summary>Excel's convention: a first line such as <c>sep=;</c>.</summary>
    private char? StatedSeparator()
    {
        using var text = _file.OpenText();

        // There is room for an opening quote and for the separator.
        var head = new char[SeparatorPrefix.Length + 2];
        var line = head.AsSpan(0, text.ReadBlock(head)).TrimStart('"');
        if (
            line.Length <= SeparatorPrefix.Length
            || !line.StartsWith(SeparatorPrefix, StringComparison.OrdinalIgnoreCase)
        )
        {
            return null;
        }

        var separator = line[SeparatorPrefix.Length];
        return separator is '"' or '\r' or '\n' ? null : separator;
    }

    private IEnumerable<Row> AllRows() =>
        IsFromNetLogo ? NetLogoExport.Rows(Split(Separator), Source) : Split(Separator);

    private IEnumerable<Row> Split(char separator)
    {
        using var text = IsWorkbook ? null : _file.OpenText();
        var rows = _workbook?.Rows()
            ?? new DelimitedText(text!, separator, Source).Rows().Skip(_statesSeparator ? 1 : 0);
        foreach (var row in rows)
        {
            for (var i = 0; i < row.Cells.Length; i++)
            {
                // This also trims a zero-width space, the byte-order mark of a joined file, and the end-of-file mark of
                // DOS.
                row.Cells[i] = row.Cells[i].Trim().Trim('\u200B', '\uFEFF', '\u001A').Replace('\u00A0', ' ');
            }

            if (row.Extent > 0)
            {
                yield return row;
            }
        }
    }
}
