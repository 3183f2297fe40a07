using System.Globalization;
using RnS.Experiments.Documents;
using static System.FormattableString;

namespace RnS.Experiments.Tables;

/// <summary>What the caller knows of a table: names that its header may hold, whether it has one, and its worksheet.</summary>
internal sealed record TableOptions(IReadOnlyList<string> FamiliarNames, bool? HasHeader = null, string? Sheet = null)
{
    /// <summary>How many of a row's cells are familiar names.</summary>
    public int Score(Row row) =>
        row.Cells.Count(cell => FamiliarNames.Contains(cell, StringComparer.OrdinalIgnoreCase));
}

/// <summary>A user's CSV, TSV or Excel table, however it was saved. Rows are streamed, trimmed and never empty.</summary>
internal sealed class Table : IDisposable
{
    public const long MaxBytes = 2L << 30;
    private readonly UserFile _file;
    private readonly Workbook? _workbook;
    private readonly List<string> _notes = [];
    private readonly Row? _header;
    private readonly bool _statesSeparator;

    private Table(UserFile file, TableOptions options)
    {
        _file = file;
        _workbook = Workbook.Is(file) ? new(file, options.Sheet) : null;
        if (_workbook is null)
        {
            var stated = StatedSeparator();
            _statesSeparator = stated is not null;
            Separator = options.Sheet is null
                ? stated ?? TableShape.Separator(Split)
                : throw new InvalidInputException($"{Source}: This is text, so it has no sheets.");
        }

        var sample = TableShape.Sample(Split(Separator));
        var start =
            sample.Count > 0
                ? TableShape.Start(sample, options)
                : throw new InvalidInputException($"{Source}: The table is empty.");
        var rows = sample[start..];
        string? doubt = null;
        _header = options.HasHeader ?? TableShape.HasHeader(rows, options, Source, out doubt) ? rows[0] : null;
        (FirstLine, HasTitle) = (rows[0].Line, start > 0);
        Columns =
        [
            .. Enumerable
                .Range(0, _header?.Extent ?? rows.Max(row => row.Extent))
                .Select(column =>
                    IsNamed(column) ? rows[0][column] : (column + 1).ToString(CultureInfo.InvariantCulture)
                ),
        ];
        _notes.AddRange(new[] { _workbook?.Note, doubt }.OfType<string>());
    }

    public string Source => _file.Source;

    public bool IsWorkbook => _workbook is not null;

    public bool IsLegacy => _file.IsLegacy;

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
        return (
            Matching(StringComparison.Ordinal) is [_, ..] exact ? exact : Matching(StringComparison.OrdinalIgnoreCase)
        ) switch
        {
            [] => null,
            [var column] => column,
            _ => throw Faults.Fatal(Source, FirstLine, $"Two columns are named {Faults.Quote(name)}."),
        };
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

            yield return row.Cells.Length <= Columns.Count || row.Extent <= Columns.Count
                ? row
                : throw Faults.Fatal(
                    Source,
                    row.Line,
                    Invariant(
                        $"This row has {row.Extent} cells, but the table has {Columns.Count} columns from line {FirstLine}. "
                    ) + "A cell that holds the separator, such as a decimal comma, needs quotes."
                );
        }
    }

    public void Dispose() => _file.Dispose();

    /// <summary>Excel's convention: a first line such as <c>sep=;</c>.</summary>
    private char? StatedSeparator()
    {
        using var text = _file.OpenText();
        var head = new char[6];
        var line = head.AsSpan(0, text.ReadBlock(head)).TrimStart('"');
        return
            line.Length > 4
            && line.StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
            && line[4] is not ('"' or '\r' or '\n')
            ? line[4]
            : null;
    }

    private IEnumerable<Row> Split(char separator)
    {
        using var text = IsWorkbook ? null : _file.OpenText();
        foreach (
            var row in _workbook?.Rows()
                ?? new DelimitedText(text!, separator, Source).Rows().Skip(_statesSeparator ? 1 : 0)
        )
        {
            for (var i = 0; i < row.Cells.Length; i++)
            {
                // Besides white space: a zero-width space, the byte-order mark of a joined file, and the end-of-file mark of DOS.
                row.Cells[i] = row.Cells[i].Trim().Trim('\u200B', '\uFEFF', '\u001A').Replace('\u00A0', ' ');
            }

            if (row.Extent > 0)
            {
                yield return row;
            }
        }
    }
}
