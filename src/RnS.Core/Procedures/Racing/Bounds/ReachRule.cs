using RnS.Statistics;

namespace RnS.Procedures.Racing.Bounds;

/// <summary>
/// Estimates a sample's reach: how far above its ordinary noise a value may lie that it has not shown yet. A bound for
/// normal outputs fails when such values carry much of the mean, so <see cref="NormalBound"/> leaves room for them.
/// </summary>
/// <param name="Floor">How many values it takes for an event of the chance <c>rare</c> to be likely to show.</param>
/// <param name="EarlySds">The reach of a small sample, in standard deviations, whatever it has shown.</param>
/// <param name="DistrustsBinary">Whether values that are all 0 or 1 are too tame to be the whole story.</param>
internal sealed record ReachRule(long Floor, double EarlySds, bool DistrustsBinary)
{
    /// <summary>A sample of this size is no longer small.</summary>
    public const int EarlyCount = 30;

    /// <summary>A tail that has shown is taken to go this many times as far.</summary>
    private const double TailFactor = 2;

    /// <summary>
    /// The early reach among few systems. Beyond <see cref="FewSystems"/> it soon shrinks: the first stage as a whole
    /// then shows the kind of the outputs, and a larger sample of every system would be most of the cost.
    /// </summary>
    private const double MostEarlySds = 14;
    private const double FewSystems = 300;

    /// <summary>A single event among equal values changes the value twice: there and back.</summary>
    private const int ChangesOfOneEvent = 2;

    /// <summary>
    /// Any pick is within a delta of 1 or more if outputs are 0 or 1, so whoever set such a delta expects other values.
    /// </summary>
    public static ReachRule For(Problem problem, long floor) =>
        new(
            floor,
            MostEarlySds * Math.Min(1, Math.Pow(FewSystems / problem.K, 2)),
            DistrustsBinary: problem.Delta >= 1
        );

    /// <summary>
    /// The reach that evidence gives: the sample's own upper tail, or the <paramref name="surprises"/> of any system.
    /// </summary>
    public static double Shown(in Summary summary, ReadOnlySpan<double> surprises)
    {
        var sd = summary.Sd;
        var ordinary = Extreme.OrdinarySds * sd;
        var own = TailFactor * (summary.High.Value - summary.Mean - ordinary);
        var others = Surprises.Largest(surprises, sd) - ordinary;
        return Math.Max(0, Math.Max(own, others));
    }

    /// <summary>
    /// Whether a sample gives no scale for its noise yet. Equal values, or equal values and one event, say nothing of
    /// how large the next event will be.
    /// </summary>
    public bool LacksScale(in Summary summary)
    {
        if (summary.N >= Math.Max(Floor, Summary.ConstantAfter))
        {
            return false;
        }

        var changes = summary.N - 1 - summary.Repeats;
        return summary.M2 == 0 || changes <= ChangesOfOneEvent || (DistrustsBinary && summary.Traits.AreBinary());
    }

    /// <summary>The whole reach, given what has been <see cref="Shown"/>.</summary>
    public double Of(in Summary summary, double shown)
    {
        if (LacksScale(summary))
        {
            return double.PositiveInfinity;
        }

        return summary.N < EarlyCount ? Math.Max(shown, EarlySds * summary.Sd) : shown;
    }
}
