using System.Text;
using System.Text.RegularExpressions;

namespace RnS.Models.Commands;

/// <summary>
/// An argument, a file's name or a template, cut at its <c>{name}</c> placeholders. <c>{{name}}</c> stands for the
/// text <c>{name}</c>. Braces around something that has no value, as in JSON or awk, are left alone.
/// </summary>
internal sealed partial class PlaceholderText
{
    /// <summary>Each part is either plain text or a placeholder, which has a name.</summary>
    private readonly List<(string Text, Placeholder? Placeholder)> _parts = [];

    private PlaceholderText(string text, bool keepsNestedBraces)
    {
        var done = 0;
        foreach (Match match in Braces().Matches(text))
        {
            _parts.Add((text[done..match.Index], null));
            done = match.Index + match.Length;
            if (match.Groups["name"] is { Success: true } name)
            {
                _parts.Add((match.Value, new Placeholder(name.Value)));
                continue;
            }

            var isEscape = !keepsNestedBraces || new Placeholder(match.Groups["escaped"].Value).IsWord;
            _parts.Add((isEscape ? match.Value[1..^1] : match.Value, null));
        }

        _parts.Add((text[done..], null));
    }

    public IEnumerable<Placeholder> Placeholders => _parts.Select(part => part.Placeholder).OfType<Placeholder>();

    public static PlaceholderText OfArgument(string text) => new(text, keepsNestedBraces: false);

    /// <summary>
    /// In a file, doubled braces around anything but a name, as in <c>{{1, 2}}</c>, are the file's own.
    /// </summary>
    public static PlaceholderText OfFile(string text) => new(text, keepsNestedBraces: true);

    /// <summary>Fills in one pass, so that braces in a value stay as they are.</summary>
    public string Fill(Func<Placeholder, string?> valueOf)
    {
        var filled = new StringBuilder();
        foreach (var (text, placeholder) in _parts)
        {
            var value = placeholder is null ? null : valueOf(placeholder);
            filled.Append(value ?? text);
        }

        return filled.ToString();
    }

    [GeneratedRegex(@"\{\{(?<escaped>[^{}]+)\}\}|\{(?<name>[^{}]+)\}")]
    private static partial Regex Braces();
}

/// <summary>What stands between a pair of braces: a name, perhaps followed by <c>:typed</c>.</summary>
internal sealed record Placeholder(string Content)
{
    private const string TypedSuffix = ":typed";

    /// <summary>Whether a number keeps the form in which the user typed it, such as 0.50.</summary>
    public bool IsAsTyped => Content.EndsWith(TypedSuffix, StringComparison.Ordinal);

    public string Name => IsAsTyped ? Content[..^TypedSuffix.Length] : Content;

    /// <summary>Whether it can only be meant as a placeholder, so that having no value is an error.</summary>
    public bool IsWord =>
        Name is [var first, ..]
        && (char.IsLetter(first) || first == '_')
        && Name.All(c => char.IsLetterOrDigit(c) || c is '_' or '-' or '.');
}
