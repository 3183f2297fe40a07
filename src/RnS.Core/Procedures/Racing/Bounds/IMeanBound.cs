using RnS.Statistics;

namespace RnS.Procedures.Racing.Bounds;

/// <summary>
/// An upper bound on a mean that holds at every sample size at once. A lower bound is the negated upper bound of the
/// negated values.
/// </summary>
internal interface IMeanBound
{
    /// <summary>The fewest values that can give a finite bound.</summary>
    int LeastCount { get; }

    /// <param name="summary">The sample.</param>
    /// <param name="shownReach">What <see cref="ReachRule.Shown"/> gives for it. An exact bound needs none.</param>
    double Upper(in Summary summary, double shownReach);
}
