using RnS.Engine;
using RnS.Experiments.Documents;
using RnS.Models;

namespace RnS.Experiments.Files;

/// <summary>
/// A checked experiment. <see cref="Resolved"/> is the same experiment as one self-contained, versioned JSON
/// document, with its seed and procedure settled: the form that run directories store and silos exchange.
/// </summary>
internal sealed record Experiment(string Name, Study Study, ModelSpec Model, TimeSpan? TimeLimit, string Resolved);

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

    /// <summary>An experiment's keys with these values in place. Naming the file's own procedure again keeps its options.</summary>
    public Map Apply(Map experiment, Faults faults)
    {
        var procedure =
            Procedure?.TrimStart().StartsWith('{') == true
                ? Unplaced(Document.Parse(Procedure, "--procedure", faults)).Content
            : Procedure == experiment["procedure"]?.Map?["name"]?.Text ? null
            : Procedure;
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

    private static Node Unplaced(Node node) =>
        new(node.Map is { } map ? map with { Values = Array.ConvertAll(map.Values, Unplaced) } : node.Content, 0);
}

/// <summary>What an experiment may name. One that comes over the network gets only built-in and installed models.</summary>
/// <param name="IsTrusted">Whether it may name commands, assemblies and files.</param>
/// <param name="InstalledModels">The operator's folder, in which <c>{installed: NAME}</c> is <c>NAME/model.yaml</c>.</param>
internal sealed record ModelPolicy(bool IsTrusted, string? InstalledModels = null)
{
    public static ModelPolicy Local { get; } = new(true);
}
