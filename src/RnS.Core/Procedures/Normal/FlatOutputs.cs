using RnS.Statistics;

namespace RnS.Procedures.Normal;

/// <summary>
/// The guard against a sample variance of zero, for procedures that size their work by an early variance.
/// Trusting such a variance would settle a comparison of rare events before any had been seen.
/// </summary>
internal static class FlatOutputs
{
    private const string WasNeeded = "flat";

    /// <summary>
    /// How many identical values it takes to believe in a constant. For outputs within a width W, a system whose mean
    /// is δ from that value gives n of them with chance below exp(−nδ/W), which is held to α/k.
    /// </summary>
    public static long ConstantAfter(Problem problem, SelectionState state)
    {
        var width = KnownWidth(problem, state);
        var effect = problem.Options.Measure.Kind switch
        {
            MeasureKind.Variance => width * width,
            MeasureKind.Quantile => 0,
            _ => width,
        };
        return Math.Max(
            Summary.ConstantAfter,
            Order.Size(effect / problem.Delta * Math.Log(problem.K / problem.Alpha))
        );
    }

    /// <summary>Records that the guard was needed.</summary>
    public static void RecordUse(SelectionState state) => state[WasNeeded] = 1;

    /// <summary>The warnings of a procedure whose guarantee assumes normal outputs.</summary>
    public static IReadOnlyList<string> Warnings(SelectionState state)
    {
        const string Flat =
            "Some outputs, or differences between them, did not vary in the first stage, "
            + "so it was made longer for them. Such outputs are not normal and the confidence is only approximate. "
            + "'race' with 'range' keeps its guarantee on them.";

        return state[WasNeeded] > 0 ? [Flat] : [];
    }

    /// <summary>The width of the outputs' range, or 0 if none is known.</summary>
    private static double KnownWidth(Problem problem, SelectionState state)
    {
        if (problem.Range is var (low, high))
        {
            return high - low;
        }

        return AreBinary(state) ? 1 : 0;
    }

    /// <summary>Whether every value so far is 0 or 1, and some system has shown both.</summary>
    private static bool AreBinary(SelectionState state)
    {
        var varies = false;
        foreach (ref readonly var summary in state.Summaries)
        {
            if (!summary.Traits.AreBinary())
            {
                return false;
            }

            varies |= summary.M2 > 0;
        }

        return varies;
    }
}
