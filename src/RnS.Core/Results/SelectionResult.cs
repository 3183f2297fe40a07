using System.Text.Json;
using System.Text.Json.Serialization;
using RnS.Results;

namespace RnS;

/// <summary>How a selection ended.</summary>
public enum SelectionStatus
{
    /// <summary>The procedure reached its decision.</summary>
    Selected,

    /// <summary>A budget, a limit on time or memory, or the user stopped it first. The leader is reported.</summary>
    Stopped,

    /// <summary>The model failed.</summary>
    Failed,
}

/// <summary>
/// The answer to a selection, as <c>result.json</c> holds it. All but <see cref="Timing"/> is deterministic.
/// </summary>
public sealed record SelectionResult
{
    /// <summary>The version of the JSON form.</summary>
    public int Format { get; init; } = 1;

    /// <summary>How the selection ended.</summary>
    public required SelectionStatus Status { get; init; }

    /// <summary>Why it ended early: <c>budget</c>, <c>time_limit</c>, <c>memory</c> or <c>cancelled</c>.</summary>
    public string? StoppedBy { get; init; }

    /// <summary>What went wrong, if the model failed.</summary>
    public string? Error { get; init; }

    /// <summary>The procedure's name.</summary>
    public required string Procedure { get; init; }

    /// <summary>The seed that reproduces this result.</summary>
    public required long Seed { get; init; }

    /// <summary>Which direction was better.</summary>
    public required Goal Goal { get; init; }

    /// <summary>What was compared, in words, such as "mean".</summary>
    public required string Measure { get; init; }

    /// <summary>The pick, or the leader so far. It is empty if nothing was simulated.</summary>
    public required IReadOnlyList<SystemEstimate> Selected { get; init; }

    /// <summary>A few of the other systems, those with the best estimates.</summary>
    public required IReadOnlyList<SystemEstimate> Rivals { get; init; }

    /// <summary>What is promised, on what assumption, and whether it was reached.</summary>
    public required Guarantee Guarantee { get; init; }

    /// <summary>How many systems were compared.</summary>
    public required int Systems { get; init; }

    /// <summary>How many replications the answer rests on.</summary>
    public required long Replications { get; init; }

    /// <summary>How many rounds of orders the procedure gave.</summary>
    public required int Rounds { get; init; }

    /// <summary>Reasons to be careful with this answer.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>What the run cost on this occasion.</summary>
    public Timing? Timing { get; init; }

    /// <summary>The result as <c>rns run --json</c> prints it.</summary>
    /// <returns>One JSON document.</returns>
    public string ToJson() => JsonSerializer.Serialize(this, Json.Options);
}

/// <summary>What is known of one system, in the user's units and orientation.</summary>
public sealed record SystemEstimate
{
    /// <summary>The system's name.</summary>
    public required string Name { get; init; }

    /// <summary>Its parameters. Each value is a long, a double, a string or a Boolean.</summary>
    [JsonPropertyName("params")]
    public required IReadOnlyDictionary<string, object> Parameters { get; init; }

    /// <summary>Its replications.</summary>
    public required long N { get; init; }

    /// <summary>The estimate of the measure; null with no replications.</summary>
    public double? Estimate { get; init; }

    /// <summary>The sample standard deviation of one replication; null with fewer than two.</summary>
    public double? Sd { get; init; }
}

/// <summary>The promise that comes with a result.</summary>
public sealed record Guarantee
{
    /// <summary>What is promised.</summary>
    public required GuaranteeKind Kind { get; init; }

    /// <summary>Whether the promise was reached. Never true when there is none.</summary>
    public required bool Met { get; init; }

    /// <summary>The probability with which it holds.</summary>
    public double? Confidence { get; init; }

    /// <summary>The smallest difference that matters.</summary>
    public double? Delta { get; init; }

    /// <summary>
    /// With that confidence, no system beats the pick by more than this. It holds even for a stopped run.
    /// </summary>
    public double? CertifiedGap { get; init; }

    /// <summary>The assumption on which it rests.</summary>
    public required string Assumes { get; init; }

    /// <summary>
    /// What the replications cannot exclude. Null if the guarantee allows for events of any rarity, or if there is no
    /// choice to make.
    /// </summary>
    public UnseenEvent? Unseen { get; init; }

    /// <summary>Why the data void the promise, if they do. It is then not met, and certifies no gap.</summary>
    public string? Withdrawn { get; init; }
}

/// <summary>An event that may not have shown in the pick's replications.</summary>
public sealed record UnseenEvent
{
    /// <summary>An event with a smaller chance than this in one replication may not have shown.</summary>
    public required double Chance { get; init; }

    /// <summary>
    /// How far it would have to move the output, at that chance, to matter. Null for a quantile or a probability, and
    /// with no delta.
    /// </summary>
    public double? Size { get; init; }
}

/// <summary>The part of a result that varies from one occasion to the next.</summary>
public sealed record Timing
{
    /// <summary>Wall-clock seconds spent running, over all resumptions.</summary>
    public double Seconds { get; init; }

    /// <summary>Seconds spent inside the model, summed over slots.</summary>
    public double SimulationSeconds { get; init; }

    /// <summary>Replications simulated, including any run ahead and not needed, or rerun to check the model.</summary>
    public long Simulated { get; init; }
}
