using System.Text.RegularExpressions;

namespace RnS.Reports.Analysis;

/// <summary>What the name of a column, or the label of a row, suggests about it.</summary>
internal static partial class Labels
{
    public static readonly string[] Systems =
    [
        "system",
        "name",
        "scenario",
        "design",
        "alternative",
        "algorithm",
        "policy",
        "configuration",
    ];
    public static readonly string[] Values = ["value", "result", "output"];
    public static readonly string[] Replications =
    [
        "replication",
        "replicate",
        "rep",
        "repetition",
        "run",
        "execution",
        "trial",
        "iteration",
        "seed",
    ];

    private static readonly string[] Suffixes = ["", "id", "no", "nr", "num", "number", "index"];

    /// <summary>Whether a name is one of the words, perhaps with a suffix as in "Run ID".</summary>
    public static bool IsOneOf(string name, params string[] words)
    {
        var key = string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();
        return words.Any(word =>
            key.StartsWith(word, StringComparison.Ordinal) && Suffixes.Contains(key[word.Length..])
        );
    }

    /// <summary>Whether a name is one that programs give to a column that identifies the rows.</summary>
    public static bool IsIdentifier(string name) => IsOneOf(name, Replications) || Identifier().IsMatch(name);

    /// <summary>Whether a name such as "sim_seed" or "JobId" ends as an identifier's does.</summary>
    public static bool MentionsIdentifier(string name) => IdentifierEnding().IsMatch(name);

    /// <summary>Whether a label is one that spreadsheets put on a computed row or column.</summary>
    public static bool IsSummary(string label) => Summary().IsMatch(label);

    /// <summary>The label with a # for each whole number in it, so that "run 9" and "run 10" are alike.</summary>
    public static string Pattern(string label) => WholeNumber().Replace(label, "#");

    /// <summary>The numbered pattern that at least two of the labels follow, and at least half; or null.</summary>
    public static string? CommonPattern(IReadOnlyCollection<string> labels)
    {
        var numbered = labels.Where(label => label.Any(char.IsAsciiDigit)).CountBy(Pattern).ToList();
        if (numbered.Count == 0)
        {
            return null;
        }

        var (pattern, count) = numbered.MaxBy(pair => pair.Value);
        return count >= 2 && count * 2 >= labels.Count ? pattern : null;
    }

    /// <summary>
    /// Whether a row's label is of another kind than the numbered ones around it. A label such as "4b" is not.
    /// </summary>
    public static bool StandsOut(string label, string? pattern)
    {
        if (label.Length == 0)
        {
            return true;
        }

        if (!label.AsSpan().ContainsAnyInRange('0', '9'))
        {
            return pattern is not null || IsSummary(label);
        }

        return pattern is not null && label.AsSpan().ContainsAny('%', '.', ',') && Pattern(label) != pattern;
    }

    [GeneratedRegex(@"(?i:seed[ _.-]?[0-9]?|[ _.-](id|idx|index))$|\p{Ll}I[dD]$", RegexOptions.CultureInvariant)]
    private static partial Regex IdentifierEnding();

    [GeneratedRegex(@"(^-)?[0-9]+")]
    private static partial Regex WholeNumber();

    [GeneratedRegex(
        @"^(id|idx|index|row|no\.?|nr\.?|#|unnamed: ?[0-9.]+|level_[0-9]+|\.\.\.[0-9]+"
            + "|(random|rng|rand)[ _.-]?(seed|state))$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Identifier();

    [GeneratedRegex(
        @"^(mean|average|avg|(grand )?total|sum|count|sd|std|std?\.? ?dev\.?|variance|median|min|max)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Summary();
}
