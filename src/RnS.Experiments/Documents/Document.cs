using static System.FormattableString;

namespace RnS.Experiments.Documents;

/// <summary>Reads YAML or JSON into nodes that know their lines.</summary>
internal static class Document
{
    /// <summary>The limit for what people write, and for all YAML.</summary>
    public const int MaxWrittenBytes = 16 << 20;

    /// <summary>The limit for resolved and submitted JSON, which has its tables inlined.</summary>
    public const int MaxBytes = 256 << 20;

    private const int BytesPerMegabyte = 1 << 20;

    /// <exception cref="InvalidInputException">
    /// The syntax is wrong, or a limit is passed. Repeated keys go to <paramref name="errors"/>.
    /// </exception>
    public static Node Parse(string text, string source, InputErrors errors)
    {
        var start = text.AsSpan().TrimStart('\uFEFF');
        var mustBeJson = source.EndsWith(".json", StringComparison.OrdinalIgnoreCase);
        var looksLikeJson = mustBeJson || start.TrimStart().StartsWith('{');
        if (looksLikeJson)
        {
            try
            {
                RequireLength(text, source, MaxBytes);
                return new JsonNodeReader(source, errors).Read(start);
            }
            catch (InvalidInputException) when (!mustBeJson && text.Length <= MaxWrittenBytes)
            {
                // YAML's inline form starts with a brace too.
            }
        }

        RequireLength(text, source, MaxWrittenBytes);
        return new YamlNodeReader(source, errors).Read(start.ToString());
    }

    public static InvalidInputException TooLarge(string source, int limit) =>
        new(
            Invariant($"{source}: An experiment may take {limit / BytesPerMegabyte} MB, and this one is larger. ")
                + $"Describe many systems with a grid{(limit < MaxBytes ? " or a table" : "")}."
        );

    private static void RequireLength(string text, string source, int limit)
    {
        if (text.Length > limit)
        {
            throw TooLarge(source, limit);
        }
    }
}
