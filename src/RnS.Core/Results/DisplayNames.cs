namespace RnS.Results;

/// <summary>
/// Systems' names as a line of text shows them. A long name is cut, but never where it differs from the others, and no
/// two different names are cut to the same text.
/// </summary>
internal sealed class DisplayNames
{
    private const int DefaultLength = 60;

    /// <summary>How much is shown on either side of the first character that tells a name apart.</summary>
    private const int Context = 18;

    private readonly Dictionary<string, string> _shortened = new(StringComparer.Ordinal);

    /// <param name="names">All the names among which the reader must find the one shown.</param>
    /// <param name="maxLength">The longest name that is shown whole; at least 40.</param>
    public DisplayNames(IEnumerable<string> names, int maxLength = DefaultLength)
    {
        var sorted = names.Where(name => name.Length > maxLength).Distinct().Order(StringComparer.Ordinal).ToList();
        for (var i = 0; i < sorted.Count; i++)
        {
            // In sorted order, the name that shares the longest start with this one is its neighbour.
            var name = sorted[i].AsSpan();
            var sharedBefore = i > 0 ? name.CommonPrefixLength(sorted[i - 1]) : 0;
            var sharedAfter = i + 1 < sorted.Count ? name.CommonPrefixLength(sorted[i + 1]) : 0;
            _shortened[sorted[i]] = Shorten(sorted[i], Math.Max(sharedBefore, sharedAfter), maxLength);
        }

        var clashes = _shortened.GroupBy(pair => pair.Value).Where(group => group.Count() > 1).ToList();
        foreach (var pair in clashes.SelectMany(group => group))
        {
            _shortened.Remove(pair.Key);
        }
    }

    public string this[string name] => OneLine(_shortened.GetValueOrDefault(name, name));

    /// <summary>The text without line breaks, control characters or marks that turn the writing round.</summary>
    public static string OneLine(string text) =>
        string.Concat(
            text.ReplaceLineEndings(" ").Where(c => !IsDirectionMark(c)).Select(c => char.IsControl(c) ? ' ' : c)
        );

    private static bool IsDirectionMark(char c) =>
        c is '\u061C' or '\u200E' or '\u200F' or (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    private static string Shorten(string name, int shared, int maxLength)
    {
        if (shared + Context < maxLength)
        {
            return name[..Boundary(name, maxLength - 1)] + "…";
        }

        var end = Boundary(name, Math.Min(name.Length, shared + Context));
        var start = Boundary(name, end - (2 * Context));
        var head = name[..Boundary(name, maxLength - (2 * Context) - 2)];
        return $"{head}…{name[start..end]}{(end < name.Length ? "…" : "")}";
    }

    /// <summary>The place itself, or the one before it if that keeps a surrogate pair whole.</summary>
    private static int Boundary(string name, int place) =>
        place < name.Length && place > 0 && char.IsLowSurrogate(name[place]) ? place - 1 : place;
}
