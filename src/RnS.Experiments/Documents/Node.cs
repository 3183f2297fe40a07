namespace RnS.Experiments.Documents;

/// <summary>
/// A value in a YAML or JSON document. <see cref="Content"/> is null, a string (quoted text), a <see cref="Literal"/>,
/// an array of nodes or a <see cref="Map"/>. A member of a map has the line of its key; line 0 is the command line.
/// </summary>
internal readonly record struct Node(object? Content, int Line)
{
    public const int MaxDepth = 32;

    /// <summary>A scalar as it was typed.</summary>
    public string? Text => Content as string ?? (Content as Literal)?.Text;

    /// <summary>A scalar as a long, double, bool or string.</summary>
    public object? Value => Content as string ?? (Content as Literal)?.Value;

    public Node[]? Items => Content as Node[];

    public Map? Map => Content as Map;

    public static InvalidInputException TooDeep(string source, int line) =>
        InputErrors.Fatal(source, line, FormattableString.Invariant($"Values are nested more than {MaxDepth} deep."));

    /// <summary>The node as a message shows it.</summary>
    public override string ToString() =>
        Content switch
        {
            string text => $"the text {InputErrors.Quote(text)}",
            Literal literal => InputErrors.Quote(literal.Text),
            Node[] items => items.Length == 0 ? "an empty list" : $"a list of {items.Length}",
            null => "empty",
            _ => "a section with keys",
        };
}

/// <summary>Keys and their values, in the order written.</summary>
internal sealed record Map(string[] Keys, Node[] Values)
{
    public IEnumerable<(string Key, Node Value)> Members => Keys.Zip(Values);

    public Node? this[string key]
    {
        get
        {
            var index = Array.IndexOf(Keys, key);
            return index >= 0 ? Values[index] : null;
        }
    }

    /// <summary>A map of those members that have content.</summary>
    public static Map Of(params (string Key, object? Content)[] members) =>
        From(
            members
                .Where(member => member.Content is not null)
                .Select(member => (member.Key, new Node(member.Content, 0)))
        );

    public static Map From(IEnumerable<(string Key, Node Value)> members)
    {
        var all = members.ToArray();
        return new(Array.ConvertAll(all, member => member.Key), Array.ConvertAll(all, member => member.Value));
    }

    /// <summary>A map of the members. A key that repeats is left out, and reported.</summary>
    public static Map Distinct(List<(string Key, Node Value)> members, InputErrors errors)
    {
        var lines = new Dictionary<string, int>(members.Count, StringComparer.Ordinal);
        List<(string, Node)> distinct = new(members.Count);
        foreach (var (key, value) in members)
        {
            if (lines.TryAdd(key, value.Line))
            {
                distinct.Add((key, value));
            }
            else
            {
                errors.Add(
                    value.Line,
                    FormattableString.Invariant(
                        $"{InputErrors.Quote(key)} is given twice; the first is on line {lines[key]}."
                    )
                );
            }
        }

        return From(distinct);
    }

    public Map With(string key, Node value)
    {
        if (this[key] is null)
        {
            return From(Members.Append((key, value)));
        }

        return From(Members.Select(member => member.Key == key ? (key, value) : member));
    }

    public Map Without(string key) => From(Members.Where(member => member.Key != key));
}
