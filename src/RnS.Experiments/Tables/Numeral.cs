using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace RnS.Experiments.Tables;

/// <summary>A cell read as a number under both conventions: with a decimal point, and with a decimal comma. NaN marks a reading that fails.</summary>
internal readonly partial record struct Numeral(double Point, double Comma)
{
    private static readonly SearchValues<char> Plain = SearchValues.Create("0123456789.+-eE");
    private static readonly HashSet<string> Gaps = new(
        ["", "NA", "N/A", "#N/A", "#NA", "<NA>", "NaN", "null", "None", "-", "–", "—", "."],
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>As 1,234 and 1.234 are.</summary>
    public bool IsAmbiguous => !double.IsNaN(Point) && !double.IsNaN(Comma) && Point != Comma;

    /// <summary>The decimal mark that this cell proves, if any.</summary>
    public char? Mark =>
        double.IsNaN(Comma) ? '.'
        : double.IsNaN(Point) ? ','
        : null;

    public static bool IsMissing(string cell) => cell.Length <= 4 && Gaps.Contains(cell);

    /// <summary>Whether a cell is a number and no code, as 007 or twenty digits are.</summary>
    public static bool IsNumber(string cell) =>
        cell is not ['0', >= '0' and <= '9', ..]
        && (cell.Length < 19 || cell.AsSpan().ContainsAnyExceptInRange('0', '9'))
        && Read(cell) is not null;

    public static Numeral? Read(string cell)
    {
        // The common case: no comma, and no point that could group thousands.
        if (!cell.AsSpan().ContainsAnyExcept(Plain) && cell is not [.., '.', _, _, _])
        {
            var value = Parse(cell);
            return double.IsNaN(value) ? null : new(value, cell.Contains('.') ? double.NaN : value);
        }

        var numeral = new Numeral(Parse(Normalise(cell, '.')), Parse(Normalise(cell, ',')));
        return double.IsNaN(numeral.Point) && double.IsNaN(numeral.Comma) ? null : numeral;
    }

    /// <summary>The cell in the invariant culture, taking <paramref name="mark"/> as its decimal mark; null if it cannot be.</summary>
    public static string? Normalise(string cell, char mark)
    {
        var text = cell.Replace('−', '-');
        var other = mark == '.' ? ',' : '.';
        if (text.AsSpan().IndexOfAny([other, ' ', '\u00A0', '\u202F', '\'', '’']) is >= 0 and var first)
        {
            var decimals = text.IndexOf(mark) is >= 0 and var at ? at : text.Length;
            text =
                first < decimals && Grouped().IsMatch(text.AsSpan(0, decimals))
                    ? text[..decimals].Replace(text[first].ToString(), "") + text[decimals..]
                    : null;
        }

        return text is null || text.Contains(other) ? null : text.Replace(mark, '.');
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
