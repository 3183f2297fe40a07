using RnS.Statistics;

namespace RnS.Procedures.Normal;

/// <summary>
/// The guard against a sample variance of zero, for procedures that size their work by an early variance.
/// Taken at its word, it would settle a comparison of rare events before any had been seen.
/// </summary>
internal static class FlatOutputs
{
    private const string Seen = "flat";

    /// <summary>
    /// How many identical values it takes to believe in a constant. For outputs within a width W, a system whose mean
    /// is δ from that value gives n of them with chance below exp(−nδ/W), which is held to α/k.
    /// </summary>
    public static long Proof(Problem problem, SelectionState state)
    {
        var width =
            problem.Range is var (low, high) ? high - low
            : AreBinary(state) ? 1
            : 0;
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
    public static void Note(SelectionState state) => state[Seen] = 1;

    /// <summary>For a procedure whose guarantee assumes normal outputs.</summary>
    public static IReadOnlyList<string> Warnings(SelectionState state) =>
        AreBinary(state)
            ?
            [
                "Every output is 0 or 1, which is far from normal, so the confidence is only approximate. 'race' keeps its guarantee on such outputs.",
            ]
        : state[Seen] > 0
            ?
            [
                "Some outputs, or differences between them, did not vary in the first stage, so it was made longer for them. "
                    + "Such outputs are not normal and the confidence is only approximate. 'race' with 'range' keeps its guarantee on them.",
            ]
        : [];

    /// <summary>Whether every value so far is 0 or 1, and some system has shown both.</summary>
    private static bool AreBinary(SelectionState state)
    {
        var varies = false;
        foreach (ref readonly var summary in state.Summaries)
        {
            if (summary.Traits.HasFlag(Traits.Other) || summary.Traits.HasFlag(Traits.One | Traits.MinusOne))
            {
                return false;
            }

            varies |= summary.M2 > 0;
        }

        return varies;
    }
}
