using RnS.Settings;

namespace RnS.Experiments.Documents;

/// <summary>Reads typed values from a map. A value of the wrong type is reported, and reads as absent.</summary>
internal sealed class Section(Map map, int line, InputErrors errors)
{
    private readonly HashSet<string> _keysWithErrors = [];

    public Map Map => map;

    public int Line => line;

    public InputErrors Errors => errors;

    public Node? this[string key] => map[key];

    /// <summary>Whether the key already has an error, so that further ones caused by it can be left out.</summary>
    public bool HasError(string key) => _keysWithErrors.Contains(key);

    public void AddError(string key, string message)
    {
        _keysWithErrors.Add(key);
        errors.Add(map[key]?.Line ?? line, message, key);
    }

    /// <summary>Adds an error for each key that is not one of <paramref name="known"/>.</summary>
    public Section Allow(string owner, params IReadOnlyList<string> known)
    {
        foreach (
            var (key, value) in map.Members.Where(member => !known.Contains(member.Key)).Take(InputErrors.SearchLimit)
        )
        {
            errors.Add(
                value.Line,
                $"{owner} has no key {InputErrors.Quote(key)}. {Spelling.Suggest(key, known)}",
                owner
            );
        }

        return this;
    }

    public Section? Child(string key) => map[key] is { Map: { } child } node ? new(child, node.Line, errors) : null;

    public string? Text(string key) =>
        (string?)Read(key, "text", node => node.Text is { Length: > 0 } text ? text : null);

    public string? FilePath(string key) =>
        (string?)Read(key, "a path", node => node.Text is { Length: > 0 } text && !text.Contains('\0') ? text : null);

    public double? Number(string key) => (double?)Read(key, "a number", node => NumberOf(node));

    public bool? Flag(string key) => (bool?)Read(key, "true or false", node => node.Value as bool?);

    /// <summary>A whole number, which may be written as 1e6 or 1_000_000.</summary>
    public long? Integer(string key, long min = long.MinValue, long max = long.MaxValue)
    {
        var allowed = (min, max) switch
        {
            (long.MinValue, _) => "a whole number",
            (_, long.MaxValue) => FormattableString.Invariant($"a whole number of at least {min}"),
            _ => FormattableString.Invariant($"a whole number from {min} to {max}"),
        };
        return (long?)Read(key, allowed, node =>
            Literal.Whole((node.Content as Literal)?.Text) is { } whole && whole >= min && whole <= max ? whole : null
        );
    }

    public string? Word(string key, params IReadOnlyList<string> words) =>
        (string?)Read(key, string.Join(" or ", words), node => words.Contains(node.Text) ? node.Text : null);

    /// <summary>
    /// Null if the key is absent; also null, with an error, if <paramref name="convert"/> gives null.
    /// </summary>
    public object? Read(string key, string allowed, Func<Node, object?> convert)
    {
        if (map[key] is not { } node)
        {
            return null;
        }

        var value = convert(node);
        if (value is null)
        {
            AddError(key, $"'{key}' must be {allowed}, not {node}.");
        }

        return value;
    }

    /// <summary>A decimal comma is taken where it cannot be a thousands separator.</summary>
    public static double? NumberOf(Node node)
    {
        if (node.Content is not Literal literal || Numeral.Read(literal.Text.Replace("_", "")) is not { } numeral)
        {
            return null;
        }

        return !numeral.IsAmbiguous || literal.Value is double ? numeral.With('.') : null;
    }
}
