namespace RnS.Storage;

/// <summary>The names of a run's documents, which are also its files in a run directory.</summary>
internal static class RunDocuments
{
    /// <summary>The resolved experiment.</summary>
    public const string Experiment = "experiment.json";

    /// <summary>The hashes of the model's files when the run began.</summary>
    public const string Model = "model.json";

    /// <summary>
    /// The last saved status, with the run's history. Its state says whether the run should be going.
    /// </summary>
    public const string Status = "status.json";

    public const string Result = "result.json";

    public const string Systems = "systems.csv";

    public static IReadOnlyList<string> All { get; } = [Experiment, Model, Status, Result, Systems];
}
