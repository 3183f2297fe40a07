namespace RnS.Procedures;

/// <summary>
/// A selection's current pick, and what can be said of it. <see cref="Selected"/> has the leader first.
/// </summary>
internal sealed record Assessment(IReadOnlyList<int> Selected)
{
    /// <summary>
    /// How much better than the pick another system may still be, if the procedure can certify that now.
    /// </summary>
    public double? CertifiedGap { get; init; }

    /// <summary>How many systems are still in contention. By default, those with unfinished orders.</summary>
    public int? Open { get; init; }

    /// <summary>
    /// A rough forecast of the run's total replications. By default, the end of this round or the fixed budget.
    /// </summary>
    public double? ExpectedReplications { get; init; }

    /// <summary>Replaces the catalogue's guarantee, where that depends on options or data.</summary>
    public GuaranteeKind? Kind { get; init; }

    /// <summary>Replaces the catalogue's assumption, where that depends on options or data.</summary>
    public string? Assumes { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Whether the procedure cannot reach its guarantee, even though it may have ended.</summary>
    public bool FallsShort { get; init; }

    /// <summary>Why the data void the guarantee, in whole sentences; null if they do not.</summary>
    public string? Withdrawn { get; init; }

    /// <summary>How much an unseen event may cost the pick. By default, delta on average.</summary>
    public UnseenMargin? Margin { get; init; }

    /// <summary>A rare loss of another system that makes the pick dear to certify.</summary>
    public ShownJump? Jump { get; init; }
}

/// <summary>A loss of this size that a system has shown in a single replication.</summary>
internal sealed record ShownJump(int System, double Size);

/// <summary>The room that a guarantee has for an event that the pick has not shown.</summary>
/// <param name="Slack">How far the pick's true value may fall before the guarantee is in doubt.</param>
/// <param name="Covered">The size up to which the bounds allow for such an event already.</param>
internal sealed record UnseenMargin(double Slack, double Covered)
{
    /// <summary>The replications in which the event could have shown, if those are not all of the pick's.</summary>
    public long? Count { get; init; }
}
