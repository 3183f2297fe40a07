namespace RnS.Results;

internal enum RunState
{
    Running,
    Selected,
    Stopped,
    Failed,
}

/// <summary>A picture of a run for people watching it. Its size does not grow with the number of systems.</summary>
internal sealed record RunStatus
{
    public int Format { get; init; } = 1;

    public required string Id { get; init; }

    public required string Name { get; init; }

    public required RunState State { get; init; }

    public required string Procedure { get; init; }

    public required Goal Goal { get; init; }

    public required string Measure { get; init; }

    public required int Systems { get; init; }

    public double? Delta { get; init; }

    public double Confidence { get; init; }

    public long? Budget { get; init; }

    public long Replications { get; init; }

    public int Rounds { get; init; }

    /// <summary>Systems still in contention.</summary>
    public int Open { get; init; }

    /// <summary>Null while it is infinite, and for procedures that certify none.</summary>
    public double? CertifiedGap { get; init; }

    /// <summary>A rough share of the work done, from 0 to 1.</summary>
    public double? Progress { get; init; }

    public double Seconds { get; init; }

    public double? SecondsLeft { get; init; }

    /// <summary>The simulation done so far, which a resumed run counts on from.</summary>
    public Timing? Spent { get; init; }

    /// <summary>The current pick first, then its nearest rivals: at most a dozen.</summary>
    public IReadOnlyList<SystemEstimate> Leaders { get; init; } = [];

    /// <summary>At most a few hundred points, thinned as the run goes on.</summary>
    public IReadOnlyList<HistoryPoint> History { get; init; } = [];

    /// <summary>Where the replications went, in rising bands of replications per system.</summary>
    public IReadOnlyList<EffortBand> Effort { get; init; } = [];

    public IReadOnlyList<SiloLoad> Silos { get; init; } = [];

    /// <summary>Present once the run has ended, unless RnS itself failed.</summary>
    public SelectionResult? Result { get; init; }

    /// <summary>Why RnS itself could not go on, such as a full disk. A model's failure is in the result.</summary>
    public string? Error { get; init; }
}

internal sealed record HistoryPoint(
    double Seconds,
    long Replications,
    int Open,
    double? CertifiedGap,
    double? LeaderEstimate
);

/// <summary>
/// The systems that have from <see cref="From"/> to <see cref="To"/> replications each, and their total.
/// </summary>
internal sealed record EffortBand(long From, long To, int Systems, long Replications);

/// <summary>A silo's slots, how many were lately busy with this run, and what it has simulated for it.</summary>
internal sealed record SiloLoad(string Name, int Slots, double Busy, long Replications);
