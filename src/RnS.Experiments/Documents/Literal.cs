using System.Globalization;
using System.Text.RegularExpressions;

namespace RnS.Experiments.Documents;

/// <summary>An unquoted scalar: its text as typed, and its value as a long, double, bool or string.</summary>
internal sealed partial record Literal(string Text, object Value)
{
    /// <summary>Text that a number would not preserve, such as 007 or twenty digits, stays text.</summary>
    public static Literal Parse(string text) =>
        new(
            text,
            text switch
            {
                "true" or "True" or "TRUE" => true,
                "false" or "False" or "FALSE" => false,
                _ when !Numeral().IsMatch(text) => text,
                _ when !text.AsSpan().ContainsAny(".eE") => long.TryParse(
                    text,
                    CultureInfo.InvariantCulture,
                    out var whole
                )
                    ? whole
                    : text,
                _ => double.Parse(text, CultureInfo.InvariantCulture) is var real && double.IsFinite(real)
                    ? real
                    : text,
            }
        );

    /// <summary>The literal that reads back as this very long, double or bool; null for null.</summary>
    public static Literal? Of(object? value)
    {
        var text = value is null ? null : SimulatedSystem.Format(value);
        return text is null
            ? null
            : new(
                value is double real && double.IsFinite(real) && !text.AsSpan().ContainsAny('.', 'E')
                    ? text + ".0"
                    : text,
                value!
            );
    }

    /// <summary>A count, which may be written 1e6 or 1_000_000; null for anything else.</summary>
    public static long? Whole(string? text) =>
        long.TryParse(text?.Replace("_", ""), NumberStyles.Float, CultureInfo.InvariantCulture, out var whole)
            ? whole
            : null;

    [GeneratedRegex(@"^[-+]?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?\z")]
    private static partial Regex Numeral();
}

/// <summary>Shares the literals that repeat, so that a million systems hold few objects.</summary>
internal sealed class LiteralPool
{
    private const int Capacity = 1 << 16;
    private readonly Dictionary<string, Literal> _known = new(StringComparer.Ordinal);

    public Literal Get(ReadOnlySpan<char> text)
    {
        if (!_known.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out var literal))
        {
            literal = Literal.Parse(text.ToString());
            if (_known.Count < Capacity)
            {
                _known[literal.Text] = literal;
            }
        }

        return literal;
    }
}
