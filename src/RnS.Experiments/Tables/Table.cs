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
    private readonly Row? _header;
    private readonly bool _statesSeparator;

    private Table(UserFile file, TableOptions options)
    {
        _file = file;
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
        }

        var sample = TableShape.Sample(Split(Separator));
        if (sample.Count == 0)
        {
            throw new InvalidInputException($"{Source}: The table is empty.");
        }

        var start = TableShape.Start(sample, options);
        var rows = sample[start..];
        string? note = null;
        var hasHeader = options.HasHeader ?? TableShape.HasHeader(rows, options, Source, out note);
        _header = hasHeader ? rows[0] : null;
        FirstLine = rows[0].Line;
        HasTitle = start > 0;
        Columns =
        [
            .. Enumerable
                .Range(0, _header?.Extent ?? rows.Max(row => row.Extent))
                .Select(column =>
                    IsNamed(column) ? rows[0][column] : (column + 1).ToString(CultureInfo.InvariantCulture)
                ),
        ];
        _notes.AddRange(new[] { _workbook?.Note, note }.OfType<string>());
    }

    public string Source => _file.Source;

    public bool IsWorkbook => _workbook is not null;

    public bool IsWindows1252 => _file.IsWindows1252;

    public char Separator { get; } = ',';

    public bool HasHeader => _header is not null;

    /// <summary>Whether something above <see cref="FirstLine"/> was skipped.</summary>
    public bool HasTitle { get; }

    /// <summary>The line of the header, or of the first row if there is none.</summary>
    public int FirstLine { get; }

    /// <summary>Each column's name, or its number from 1 where it has none.</summary>
    public IReadOnlyList<string> Columns { get; }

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

    public bool IsNamed(int column) => _header?[column].Length > 0;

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
        var canRepeat = _header?.Cells.Any(cell => cell.Length > 0 && Numeral.Read(cell) is null) == true;
        foreach (var row in Split(Separator))
        {
            if (
                row.Line < FirstLine
                || (HasHeader && row.Line == FirstLine)
                || (canRepeat && row.Cells.AsSpan().SequenceEqual(_header!.Value.Cells))
            )
            {
                continue;
            }

            if (row.Cells.Length > Columns.Count && row.Extent > Columns.Count)
            {
                throw InputErrors.Fatal(
                    Source,
                    row.Line,
                    Invariant($"This row has {row.Extent} cells, ")
                        + Invariant($"but the table has {Columns.Count} columns from line {FirstLine}. ")
                        + "A cell that holds the separator, such as a decimal comma, needs quotes."
                );
            }

            yield return row;
        }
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
