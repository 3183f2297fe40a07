namespace RnS.Procedures;

/// <summary>What a guarantee asks of the distribution of the outputs.</summary>
internal enum OutputAssumption
{
    /// <summary>
    /// Only that no event that matters has stayed hidden. Procedures with no guarantee have this too.
    /// </summary>
    NothingHidden,

    /// <summary>Nothing that data could belie: it rests on a range, a moment bound or known distributions.</summary>
    DistributionFree,

    Normal,

    /// <summary>That estimates are close to normal, as they are from enough replications of most outputs.</summary>
    NormalEstimates,
}
