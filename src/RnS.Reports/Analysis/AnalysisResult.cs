using System.Text.Json.Serialization;
using RnS.Results;

namespace RnS.Reports.Analysis;

/// <summary>
/// What a table of results shows. It has every field of a <see cref="SelectionResult"/> except the seed, and some of
/// its own.
/// </summary>
internal sealed record AnalysisResult
{
    public int Format { get; init; } = 1;

    /// <summary>There is always a leader. <see cref="Guarantee"/> says whether the data settle the question.</summary>
    public SelectionStatus Status { get; init; } = SelectionStatus.Selected;

    public string Procedure { get; init; } = "analyze";

    public required Goal Goal { get; init; }

    public string Measure { get; init; } = "mean";

    public required bool Paired { get; init; }

    public required IReadOnlyList<SystemEstimate> Selected { get; init; }

    public required IReadOnlyList<SystemEstimate> Rivals { get; init; }

    public required Guarantee Guarantee { get; init; }

    /// <summary>The systems that the data cannot rule out, best estimate first.</summary>
    public required IReadOnlyList<string> PossibleBest { get; init; }

    /// <summary>
    /// Roughly how many more replications, over all systems, would bring the certified gap down to delta.
    /// </summary>
    public long? MoreReplications { get; init; }

    /// <summary>The size of a fresh sample of the systems that could be best which would do the same.</summary>
    public long? FreshReplications { get; init; }

    public required int Systems { get; init; }

    public required long Replications { get; init; }

    /// <summary>How many values were empty or NA.</summary>
    public required long Missing { get; init; }

    /// <summary>The data are one fixed sample.</summary>
    public int Rounds { get; init; } = 1;

    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>Every system, best estimate first.</summary>
    public required IReadOnlyList<SystemInterval> Intervals { get; init; }

    /// <summary>How each table was understood.</summary>
    public required IReadOnlyList<TableReading> Reading { get; init; }

    [JsonIgnore]
    public DisplayNames Names { get; init; } = new([]);
}

/// <summary>
/// One system. <see cref="Lower"/> and <see cref="Upper"/> bound its true mean less the best true mean among the
/// others, for all systems at once, and are null where the data give no bound.
/// </summary>
internal sealed record SystemInterval(
    string Name,
    long N,
    double Estimate,
    double? Sd,
    double? Lower,
    double? Upper,
    bool PossibleBest,
    long? MoreReplications
)
{
    /// <summary>Its share of a fresh sample that would settle the question; null if it needs none.</summary>
    [JsonIgnore]
    public long? FreshReplications => PossibleBest ? N + MoreReplications : null;
}
