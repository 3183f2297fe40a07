using System.Buffers;
using System.Globalization;
using System.Text;

namespace RnS.Experiments.Tables;

/// <summary>Writes UTF-8 CSV in which no text can run as a spreadsheet formula. It leaves the stream open.</summary>
internal sealed class CsvWriter(Stream stream) : IDisposable
{
    private const int BufferSize = 1 << 16;
    private const int MaxNumberLength = 32;

    /// <summary>
    /// The characters that put a cell in quotes. They include semicolons and tabs, as a spreadsheet may split on them
    /// and find a formula after one.
    /// </summary>
    private static readonly SearchValues<char> Quoted = SearchValues.Create(",;\t\"\r\n");

    private readonly StreamWriter _text = new(stream, new UTF8Encoding(false), BufferSize, leaveOpen: true);
    private bool _inRow;

    /// <summary>
    /// Removes the apostrophe that <see cref="Cell(string)"/> puts before text that could run as a formula.
    /// </summary>
    public static string Unguard(string cell) => cell.StartsWith('\'') && NeedsGuard(cell.AsSpan(1)) ? cell[1..] : cell;

    public CsvWriter Cell(string text)
    {
        var cell = NeedsGuard(text) ? "'" + text : text;
        var needsQuotes = cell.AsSpan().ContainsAny(Quoted) || cell.AsSpan().Trim().Length < cell.Length;
        return Raw(needsQuotes ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell);
    }

    /// <summary>A number that reads back exactly, or an empty cell.</summary>
    public CsvWriter Cell(double? number) => number is { } value ? Number(value) : Raw("");

    public CsvWriter Cell(long number) => Number(number);

    /// <summary>A parameter's value, or an empty cell.</summary>
    public CsvWriter Value(object? value) =>
        value switch
        {
            long whole => Cell(whole),
            double real => Cell(real),
            null => Raw(""),
            _ => Cell(SimulatedSystem.Format(value)),
        };

    public void EndRow()
    {
        _text.Write('\n');
        _inRow = false;
    }

    public void Dispose() => _text.Dispose();

    /// <summary>
    /// Text that is guarded already is guarded again, so that reading can undo it. A signed number is no formula.
    /// </summary>
    private static bool NeedsGuard(ReadOnlySpan<char> text)
    {
        var bare = text.TrimStart('\'');
        var startsLikeFormula =
            bare is ['\t' or '\r', ..]
            || bare.TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..];
        return startsLikeFormula && !IsSignedNumber(bare);
    }

    private static bool IsSignedNumber(ReadOnlySpan<char> text) =>
        text is ['-' or '+', >= '0' and <= '9', ..]
        && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);

    private CsvWriter Number<T>(T number)
        where T : ISpanFormattable
    {
        Span<char> digits = stackalloc char[MaxNumberLength];
        number.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture);
        return Raw(digits[..length]);
    }

    private CsvWriter Raw(ReadOnlySpan<char> cell)
    {
        _text.Write(_inRow ? "," : "");
        _text.Write(cell);
        _inRow = true;
        return this;
    }
}
