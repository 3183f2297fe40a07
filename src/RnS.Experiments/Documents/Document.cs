using static System.FormattableString;

namespace RnS.Experiments.Documents;

/// <summary>Reads YAML or JSON into nodes that know their lines.</summary>
internal static class Document
{
    /// <summary>The limit for what people write, and for all YAML.</summary>
    public const int MaxWrittenBytes = 16 << 20;

    /// <summary>The limit for resolved and submitted JSON, which has its tables inlined.</summary>
    public const int MaxBytes = 256 << 20;

    /// <exception cref="InvalidInputException">The syntax is wrong, or a limit is passed. Repeated keys go to <paramref name="faults"/>.</exception>
    public static Node Parse(string text, string source, Faults faults)
    {
        var start = text.AsSpan().TrimStart('\uFEFF');
        var mustBeJson = source.EndsWith(".json", StringComparison.OrdinalIgnoreCase);
        if (mustBeJson || start.TrimStart().StartsWith('{'))
        {
            try
            {
                return text.Length <= MaxBytes
                    ? new JsonNodes(source, faults).Read(start)
                    : throw TooLarge(source, MaxBytes);
            }
            catch (InvalidInputException) when (!mustBeJson && text.Length <= MaxWrittenBytes)
            {
                // YAML's inline form starts with a brace too.
            }
        }

        return text.Length <= MaxWrittenBytes
            ? new YamlNodes(source, faults).Read(start.ToString())
            : throw TooLarge(source, MaxWrittenBytes);
    }

    public static InvalidInputException TooLarge(string source, int limit) =>
        new(
            Invariant($"{source}: An experiment may take {limit >> 20} MB, and this one is larger. ")
                + $"Describe many systems with a grid{(limit < MaxBytes ? " or a table" : "")}."
        );

    public static InvalidInputException TooDeep(string source, int line) =>
        Faults.Fatal(source, line, Invariant($"Values are nested more than {Node.MaxDepth} deep."));

    /// <summary>A map of the members, with a fault for each key that repeats.</summary>
    public static Map Distinct(List<(string Key, Node Value)> members, Faults faults)
    {
        var lines = new Dictionary<string, int>(members.Count, StringComparer.Ordinal);
        return Map.From(
            members.Where(member =>
            {
                var isNew = lines.TryAdd(member.Key, member.Value.Line);
                if (!isNew)
                {
                    faults.Add(
                        member.Value.Line,
                        Invariant(
                            $"{Faults.Quote(member.Key)} is given twice; the first is on line {lines[member.Key]}."
                        )
                    );
                }

                return isNew;
            })
        );
    }
}
