using static System.FormattableString;

namespace RnS.Procedures.Racing;

/// <summary>What each form of the race assumes, in words that continue "This assumes …", and its warnings.</summary>
internal static class RaceAssumptions
{
    public const string Default = "that replications are independent, and that they have shown the events that matter";
    public const string Normal = "that replications are independent and outputs normal, as you vouched";
    public const string Bounded = "only that replications are independent, as the outputs are bounded";
    public const string Quantile = "only that replications are independent";

    private const double MarkedSkewness = 1;

    /// <summary>
    /// The skewness of one sample counts if it has this many values, and is this many standard errors out.
    /// </summary>
    private const int LeastCount = 30;
    private const double StandardErrors = 5;

    /// <summary>The warnings of a race whose bounds are not exact.</summary>
    public static IEnumerable<string> Warnings(Problem problem, SelectionState state)
    {
        if (problem.AssumesNormal())
        {
            yield break;
        }

        var skewness = Skewness(state);
        if (Math.Abs(skewness) >= MarkedSkewness)
        {
            yield return Invariant($"The outputs are skewed (skewness {problem.Sign * skewness:F1}), ")
                + "so bounds were widened. If outputs have limits, 'range' makes the confidence exact.";
        }
    }

    /// <summary>
    /// The systems' average skewness if it is marked; or else that of a system in which it clearly is.
    /// </summary>
    private static double Skewness(SelectionState state)
    {
        var sum = 0.0;
        var varying = 0;
        var clearest = 0.0;
        foreach (ref readonly var summary in state.Summaries)
        {
            var skewness = summary.Skewness;
            sum += skewness;
            varying += summary.M2 > 0 ? 1 : 0;
            if (clearest == 0 && summary.N > LeastCount)
            {
                var least = MarkedSkewness + (StandardErrors * Math.Sqrt(6.0 / summary.N));
                clearest = Math.Abs(skewness) > least ? skewness : 0;
            }
        }

        var average = sum / Math.Max(1, varying);
        return Math.Abs(average) >= MarkedSkewness ? average : clearest;
    }
}
