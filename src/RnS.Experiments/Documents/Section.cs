using RnS.Experiments.Tables;
using RnS.Settings;

namespace RnS.Experiments.Documents;

/// <summary>Reads typed values from a map. A value of the wrong type is a fault, and reads as absent.</summary>
internal sealed class Section(Map map, int line, Faults faults)
{
    private readonly HashSet<string> _faulted = [];

    public Map Map => map;

    public int Line => line;

    public Faults Faults => faults;

    public Node? this[string key] => map[key];

    /// <summary>Whether the key already has a fault, so that what follows from it need not be said.</summary>
    public bool IsFaulted(string key) => _faulted.Contains(key);

    public void Fault(string key, string message)
    {
        _faulted.Add(key);
        faults.Add(map[key]?.Line ?? line, message, key);
    }

    /// <summary>Adds a fault for each key that is not one of <paramref name="known"/>.</summary>
    public Section Allow(string owner, params IReadOnlyList<string> known)
    {
        foreach (var (key, value) in map.Members.Where(member => !known.Contains(member.Key)).Take(Faults.Enough))
        {
            faults.Add(value.Line, $"{owner} has no key {Faults.Quote(key)}. {Spelling.Suggest(key, known)}", owner);
        }

        return this;
    }

    public Section? Child(string key) => map[key] is { Map: { } child } node ? new(child, node.Line, faults) : null;

    public string? Text(string key) =>
        (string?)Read(key, "text", node => node.Text is { Length: > 0 } text ? text : null);

    public string? FilePath(string key) =>
        (string?)Read(key, "a path", node => node.Text is { Length: > 0 } text && !text.Contains('\0') ? text : null);

    public double? Number(string key) => (double?)Read(key, "a number", node => NumberOf(node));

    public bool? Flag(string key) => (bool?)Read(key, "true or false", node => node.Value as bool?);

    /// <summary>A whole number, which may be written as 1e6 or 1_000_000.</summary>
    public long? Integer(string key, long min = long.MinValue, long max = long.MaxValue)
    {
        var allowed =
            min == long.MinValue ? "a whole number"
            : max == long.MaxValue ? FormattableString.Invariant($"a whole number of at least {min}")
            : FormattableString.Invariant($"a whole number from {min} to {max}");
        return (long?)Read(key, allowed, node =>
            Literal.Whole((node.Content as Literal)?.Text) is { } whole && whole >= min && whole <= max ? whole : null
        );
    }

    public string? Word(string key, params IReadOnlyList<string> words) =>
        (string?)Read(key, string.Join(" or ", words), node => words.Contains(node.Text) ? node.Text : null);

    /// <summary>Null if the key is absent; also null, with a fault, if <paramref name="convert"/> gives null.</summary>
    public object? Read(string key, string allowed, Func<Node, object?> convert)
    {
        var value = map[key] is { } node ? convert(node) : null;
        if (value is null && map[key] is { } wrong)
        {
            Fault(key, $"'{key}' must be {allowed}, not {wrong}.");
        }

        return value;
    }

    /// <summary>A decimal comma is taken where it cannot be a thousands separator.</summary>
    public static double? NumberOf(Node node) =>
        node.Content is Literal literal
        && Numeral.Read(literal.Text.Replace("_", "")) is { IsAmbiguous: var ambiguous } numeral
        && (!ambiguous || literal.Value is double)
            ? numeral.With('.')
            : null;
}
