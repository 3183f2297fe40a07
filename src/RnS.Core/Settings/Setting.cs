using System.Globalization;

namespace RnS.Settings;

internal enum SettingKind
{
    Integer,
    Number,
    Word,
}

/// <summary>
/// One option of a procedure or built-in model: the single source for its checking, its schema and its help.
/// Values are kept as invariant text. A dotted name, such as <c>moment.order</c>, is a nested key in the file.
/// </summary>
internal sealed record Setting(string Name, SettingKind Kind, string Description)
{
    /// <summary>Null if there is none, or if it depends on the problem; then the description says how.</summary>
    public string? Default { get; init; }

    public double Min { get; init; } = double.NegativeInfinity;

    public double Max { get; init; } = double.PositiveInfinity;

    /// <summary>Whether <see cref="Min"/> itself is refused.</summary>
    public bool AboveMin { get; init; }

    /// <summary>The choices of a word, or the words that a numeric setting also takes, such as <c>auto</c>.</summary>
    public IReadOnlyList<string> Words { get; init; } = [];

    /// <summary>What is wrong with the values given under <paramref name="section"/>, such as "procedure".</summary>
    public static IEnumerable<ValidationError> Check(
        IReadOnlyList<Setting> settings,
        IReadOnlyDictionary<string, string> given,
        string section,
        string owner
    )
    {
        foreach (var (name, text) in given)
        {
            if (settings.FirstOrDefault(s => s.Name == name) is not { } setting)
            {
                yield return new(
                    $"{section}.{name}",
                    $"'{owner}' has no option '{name}'. {Spelling.Suggest(name, settings.Select(s => s.Name))}"
                );
            }
            else if (!setting.Accepts(text))
            {
                yield return new($"{section}.{name}", $"'{name}' must be {setting.Allowed()}, not '{text}'.");
            }
        }
    }

    public string? Text(IReadOnlyDictionary<string, string> given) => given.GetValueOrDefault(Name) ?? Default;

    /// <summary>Null if the setting is absent with no default, or is one of its words.</summary>
    public double? Number(IReadOnlyDictionary<string, string> given) => Parse(Text(given));

    /// <summary>The accepted values in words, such as "a whole number from 2 to 1000, or auto".</summary>
    public string Allowed()
    {
        var words = string.Join(" or ", Words);
        if (Kind == SettingKind.Word)
        {
            return words;
        }

        FormattableString bounds = (double.IsFinite(Min), double.IsFinite(Max)) switch
        {
            (true, true) when AboveMin => $" above {Min} and at most {Max}",
            (true, true) => $" from {Min} to {Max}",
            (true, false) when AboveMin => $" above {Min}",
            (true, false) => $" of at least {Min}",
            (false, true) => $" of at most {Max}",
            _ => (FormattableString)$"",
        };
        return (Kind == SettingKind.Integer ? "a whole number" : "a number")
            + FormattableString.Invariant(bounds)
            + (Words.Count > 0 ? $", or {words}" : "");
    }

    private static double? Parse(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;

    private bool Accepts(string text)
    {
        if (Words.Contains(text))
        {
            return true;
        }

        if (Kind == SettingKind.Word || Parse(text) is not { } value)
        {
            return false;
        }

        var meetsMin = AboveMin ? value > Min : value >= Min;
        return meetsMin && value <= Max && (Kind == SettingKind.Number || double.IsInteger(value));
    }
}
