namespace RnS.Planning;

internal enum PlanBasis
{
    /// <summary>
    /// The model states every mean and variance. The pilot gives only the time, the skewness and the effect of pairing.
    /// </summary>
    KnownParameters,
    Pilot,
}

/// <summary>What <c>rns plan --json</c> prints.</summary>
internal sealed record CostPlan
{
    public int Format { get; init; } = 1;

    public required int Systems { get; init; }

    public double? Delta { get; init; }

    public required double Confidence { get; init; }

    public long? Budget { get; init; }

    public required long Seed { get; init; }

    /// <summary>The procedure that <c>rns run</c> would use.</summary>
    public required string Procedure { get; init; }

    public required int Workers { get; init; }

    public required PlanBasis Basis { get; init; }

    public required PilotCost Pilot { get; init; }

    /// <summary>Those with a guarantee first, and the cheapest first among them.</summary>
    public required IReadOnlyList<ProcedureCost> Procedures { get; init; }

    public required IReadOnlyList<Unsuitable> Unsuitable { get; init; }

    public AsymptoticSizes? Asymptotic { get; init; }

    public EliminationBound? EliminationBound { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }
}

internal sealed record PilotCost(int Systems, long Replications, double Seconds, double SecondsPerReplication);

/// <summary><see cref="Seconds"/> is the model's time alone, shared evenly among the workers.</summary>
internal sealed record ProcedureCost(
    string Procedure,
    GuaranteeKind Guarantee,
    double Replications,
    double ReplicationsIfAllTie,
    double Seconds
);

internal sealed record Unsuitable(string Procedure, IReadOnlyList<string> Reasons);

/// <summary>
/// Glynn and Juneja's bound on successive elimination's expected replications, and its leading term as α falls, which
/// a tie makes infinite.
/// </summary>
internal sealed record EliminationBound(double ExpectedReplicationsAtMost, double? LeadingTerm);

/// <summary>
/// Jacobovic and Zuk's first-order total replications for many systems. The two-stage sizes are for selecting one.
/// </summary>
internal sealed record AsymptoticSizes(double Bechhofer)
{
    public int? FirstStage { get; init; }

    public double? DudewiczDalal { get; init; }

    public double? Rinott { get; init; }

    /// <summary>Rinott's replications over Dudewicz and Dalal's.</summary>
    public double? RelativeEfficiency { get; init; }

    public double? DudewiczDalalKnownVariances { get; init; }

    public double? RinottKnownVariances { get; init; }

    public int? BestFirstStage { get; init; }

    public double? AtBestFirstStage { get; init; }
}
