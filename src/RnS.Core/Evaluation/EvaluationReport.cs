namespace RnS.Evaluation;

/// <summary>
/// What <c>rns evaluate --json</c> prints. All but <see cref="Timing"/> is the same for any number of workers.
/// </summary>
internal sealed record EvaluationReport
{
    public int Format { get; init; } = 1;

    /// <summary>
    /// Whether it was ended early. The results then cover the first trials, up to the first unfinished one.
    /// </summary>
    public required bool Interrupted { get; init; }

    public required long Seed { get; init; }

    public required Goal Goal { get; init; }

    public required string Measure { get; init; }

    public required int Systems { get; init; }

    public required int Top { get; init; }

    public double? Delta { get; init; }

    public required double Confidence { get; init; }

    public long? Budget { get; init; }

    public double IntervalConfidence { get; init; } = Interval.Confidence;

    /// <summary>One for each procedure, in the order given; none if no trial finished.</summary>
    public required IReadOnlyList<ProcedureScore> Results { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public required Timing Timing { get; init; }
}

/// <summary>
/// One procedure over all trials. A trial that the budget stopped counts in every figure, with its leader as its pick.
/// </summary>
internal sealed record ProcedureScore
{
    public required string Procedure { get; init; }

    /// <summary>The options that were given; null for none.</summary>
    public IReadOnlyDictionary<string, string>? Options { get; init; }

    public required GuaranteeKind Guarantee { get; init; }

    public required long Trials { get; init; }

    public required long StoppedTrials { get; init; }

    /// <summary>The trials that ended with a pick but without the procedure's guarantee.</summary>
    public long WithdrawnTrials { get; init; }

    /// <summary>Null without a delta.</summary>
    public double? GoodSelectionRate { get; init; }

    public Interval? GoodSelectionInterval { get; init; }

    public required double CorrectSelectionRate { get; init; }

    public required Interval CorrectSelectionInterval { get; init; }

    public required double MeanReplications { get; init; }

    public Interval? MeanReplicationsInterval { get; init; }

    public required double MeanRounds { get; init; }

    public Interval? MeanRoundsInterval { get; init; }

    /// <summary>How far the pick's true value falls short of the best, on average.</summary>
    public required double MeanGap { get; init; }

    public Interval? MeanGapInterval { get; init; }

    /// <summary>The name with its options, which tells two forms of one procedure apart.</summary>
    public string Label() =>
        Options is null
            ? Procedure
            : $"{Procedure} ({string.Join(", ", Options.Select(option => $"{option.Key}: {option.Value}"))})";
}
