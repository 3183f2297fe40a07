using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace RnS.Experiments;

/// <summary>
/// A cell read as a number under both conventions: with a decimal point, and with a decimal comma. NaN marks a reading
/// that fails.
/// </summary>
internal readonly partial record struct Numeral(double Point, double Comma)
{
    private const int LongestMissingMarker = 4;

    /// <summary>A whole number with more digits than this may not fit in a long.</summary>
    private const int MaxDigits = 18;

    private static readonly SearchValues<char> Plain = SearchValues.Create("0123456789.+-eE");
    private static readonly HashSet<string> MissingMarkers = new(
        ["", "NA", "N/A", "#N/A", "#NA", "<NA>", "NaN", "null", "None", "-", "–", "—", "."],
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>Whether the two conventions give different numbers, as they do for 1,234 and 1.234.</summary>
    public bool IsAmbiguous => !double.IsNaN(Point) && !double.IsNaN(Comma) && Point != Comma;

    /// <summary>The decimal mark that this cell proves, if any.</summary>
    public char? Mark =>
        (Point, Comma) switch
        {
            (_, double.NaN) => '.',
            (double.NaN, _) => ',',
            _ => null,
        };

    public static bool IsMissing(string cell) => cell.Length <= LongestMissingMarker && MissingMarkers.Contains(cell);

    /// <summary>
    /// Whether a cell is a number. Codes that a number would not preserve, such as 007 or twenty digits, are not.
    /// </summary>
    public static bool IsNumber(string cell) =>
        cell is not ['0', >= '0' and <= '9', ..]
        && (cell.Length <= MaxDigits || cell.AsSpan().ContainsAnyExceptInRange('0', '9'))
        && Read(cell) is not null;

    /// <summary>Whether a cell is a number with a decimal mark, or with what may be one.</summary>
    public static bool IsFraction(string cell) => cell.AsSpan().ContainsAny('.', ',') && IsNumber(cell);

    public static Numeral? Read(string cell)
    {
        // The common case: no comma, and no point that could group thousands.
        if (!cell.AsSpan().ContainsAnyExcept(Plain) && cell is not [.., '.', _, _, _])
        {
            var value = Parse(cell);
            if (double.IsNaN(value))
            {
                return null;
            }

            return new(value, cell.Contains('.') ? double.NaN : value);
        }

        var numeral = new Numeral(Parse(Normalise(cell, '.')), Parse(Normalise(cell, ',')));
        return double.IsNaN(numeral.Point) && double.IsNaN(numeral.Comma) ? null : numeral;
    }

    /// <summary>
    /// The cell in the invariant culture, taking <paramref name="mark"/> as its decimal mark; null if it cannot be.
    /// </summary>
    public static string? Normalise(string cell, char mark)
    {
        var text = cell.Replace('−', '-');
        var other = mark == '.' ? ',' : '.';
        var groupSeparator = text.AsSpan().IndexOfAny([other, ' ', '\u00A0', '\u202F', '\'', '’']);
        if (groupSeparator >= 0)
        {
            var markIndex = text.IndexOf(mark);
            var wholeLength = markIndex >= 0 ? markIndex : text.Length;
            if (groupSeparator >= wholeLength || !Grouped().IsMatch(text.AsSpan(0, wholeLength)))
            {
                return null;
            }

            text = text[..wholeLength].Replace(text[groupSeparator].ToString(), "") + text[wholeLength..];
        }

        return text.Contains(other) ? null : text.Replace(mark, '.');
    }

    /// <summary>The value, with <paramref name="mark"/> settling an ambiguous cell.</summary>
    public double With(char mark) => (Mark ?? mark) == '.' ? Point : Comma;

    private static double Parse(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : double.NaN;

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([^0-9][0-9]{3})+\z")]
    private static partial Regex Grouped();
}
