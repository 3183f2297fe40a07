namespace RnS.Procedures.Racing;

/// <summary>The chances that one system's upper bound, and its lower bound, are ever wrong.</summary>
internal readonly record struct RaceLevels(double Upper, double Lower)
{
    /// <summary>
    /// The share of α for the true top's upper bounds. The rest is split k − s ways, so it matters less.
    /// </summary>
    private const double UpperShare = 0.85;

    /// <summary>
    /// A pick is wrong only if the upper bound of one of the s best systems, or the lower bound of another, is.
    /// </summary>
    public static RaceLevels Of(Problem problem, double alpha) =>
        new(UpperShare * alpha / problem.Top, (1 - UpperShare) * alpha / (problem.K - problem.Top));
}
