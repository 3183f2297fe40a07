using RnS.Experiments.Documents;

namespace RnS.Experiments.Files;

/// <summary>Command-line values that replace those of the file.</summary>
internal sealed record Overrides
{
    /// <summary>A name, or the file's own inline form, such as <c>{name: awd, first_stage: 20}</c>.</summary>
    public string? Procedure { get; init; }

    public long? Seed { get; init; }

    public double? Delta { get; init; }

    public double? Confidence { get; init; }

    public long? Budget { get; init; }

    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Where a command or assembly is found now, if it has moved since the experiment was resolved.</summary>
    public string? ModelDirectory { get; init; }

    /// <summary>
    /// An experiment's keys with these values in place. Naming the file's own procedure again keeps its options.
    /// </summary>
    public Map Apply(Map experiment, InputErrors errors)
    {
        object? procedure = Procedure;
        if (Procedure?.TrimStart().StartsWith('{') == true)
        {
            procedure = FromCommandLine(Document.Parse(Procedure, "--procedure", errors)).Content;
        }
        else if (
            string.Equals(Procedure, experiment["procedure"]?.Map?["name"]?.Text, StringComparison.OrdinalIgnoreCase)
        )
        {
            procedure = null;
        }

        return Map.Of(
                ("procedure", procedure),
                ("seed", Literal.Of(Seed)),
                ("delta", Literal.Of(Delta)),
                ("confidence", Literal.Of(Confidence)),
                ("budget", Literal.Of(Budget)),
                ("time_limit", Durations.Format(TimeLimit))
            )
            .Members.Aggregate(experiment, (map, member) => map.With(member.Key, member.Value));
    }

    /// <summary>The node with every line set to 0, which messages show as the command line.</summary>
    private static Node FromCommandLine(Node node) =>
        new(
            node.Map is { } map ? map with { Values = Array.ConvertAll(map.Values, FromCommandLine) } : node.Content,
            0
        );
}
