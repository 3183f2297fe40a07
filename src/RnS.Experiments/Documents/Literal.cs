using System.Globalization;
using System.Text.RegularExpressions;

namespace RnS.Experiments.Documents;

/// <summary>An unquoted scalar: its text as typed, and its value as a long, double, bool or string.</summary>
internal sealed partial record Literal(string Text, object Value)
{
    /// <summary>Text that a number would not preserve, such as 007 or twenty digits, stays text.</summary>
    public static Literal Parse(string text) => new(text, ValueOf(text));

    /// <summary>The literal that reads back as this very long, double or bool; null for null.</summary>
    public static Literal? Of(object? value)
    {
        if (value is null)
        {
            return null;
        }

        var text = SimulatedSystem.Format(value);
        var wouldReadAsLong = value is double real && double.IsFinite(real) && !text.AsSpan().ContainsAny('.', 'E');
        return new(wouldReadAsLong ? text + ".0" : text, value);
    }

    /// <summary>A count, which may be written 1e6 or 1_000_000; null for anything else.</summary>
    public static long? Whole(string? text) =>
        long.TryParse(text?.Replace("_", ""), NumberStyles.Float, CultureInfo.InvariantCulture, out var whole)
            ? whole
            : null;

    private static object ValueOf(string text)
    {
        if (text is "true" or "True" or "TRUE")
        {
            return true;
        }

        if (text is "false" or "False" or "FALSE")
        {
            return false;
        }

        if (!NumberPattern().IsMatch(text))
        {
            return text;
        }

        if (!text.AsSpan().ContainsAny(".eE"))
        {
            return long.TryParse(text, CultureInfo.InvariantCulture, out var whole) ? whole : text;
        }

        var real = double.Parse(text, CultureInfo.InvariantCulture);
        return double.IsFinite(real) ? real : text;
    }

    [GeneratedRegex(@"^[-+]?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?\z")]
    private static partial Regex NumberPattern();
}
