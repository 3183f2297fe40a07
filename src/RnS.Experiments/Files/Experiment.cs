using RnS.Engine;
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
}

/// <summary>What an experiment may name. One that comes over the network gets only built-in and installed models.</summary>
/// <param name="IsTrusted">Whether it may name commands, assemblies and files.</param>
/// <param name="InstalledModels">The operator's folder, in which <c>{installed: NAME}</c> is <c>NAME/model.yaml</c>.</param>
internal sealed record ModelPolicy(bool IsTrusted, string? InstalledModels = null)
{
    public static ModelPolicy Local { get; } = new(true);
}
