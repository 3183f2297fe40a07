using RnS.Statistics;
using static System.FormattableString;

namespace RnS.Procedures;

/// <summary>
/// Finds out whether outputs plainly belie a procedure's assumption of normality. A departure counts only if it is both
/// too clear to be chance and large enough to matter.
/// </summary>
internal sealed class AssumptionCheck(Problem problem, SelectionState state, Func<int, string> nameOf)
{
    /// <summary>
    /// The chance that each of the three tests rejects normal outputs, whatever the number of systems.
    /// </summary>
    private const double FalseAlarm = 3e-4;

    /// <summary>Fewer equal values may be coarse outputs, in a stage that is still to be made longer.</summary>
    private const int LeastConstant = 30;

    private const double MarkedSkewness = 1;

    /// <summary>A single value matters if it makes up this share of its system's variance.</summary>
    private const double MarkedOutlierShare = 0.1;

    /// <summary>An estimate counts as close to normal up to this skewness of its own.</summary>
    private const double MostSkewnessOfEstimate = 0.25;

    /// <summary>The skewness of squared normal deviations. Skewed outputs add about the square of theirs.</summary>
    private const double SkewnessOfSquares = 2.83;

    /// <summary>Skew does not trouble a quantile with at least this share of the outputs on each side.</summary>
    private const double CentralShare = 0.25;

    private IEnumerable<int> Systems => Enumerable.Range(0, state.Count);

    /// <summary>Why the guarantee is void, in whole sentences; null if the data do not show that it is.</summary>
    public string? Objection(OutputAssumption assumption)
    {
        if (assumption is not (OutputAssumption.Normal or OutputAssumption.NormalEstimates))
        {
            return null;
        }

        var leastSkewness = assumption == OutputAssumption.Normal ? 0 : SkewnessThatShowsInEstimates();
        var evidence = Constant() ?? Binary(assumption) ?? Skew(leastSkewness) ?? Outlier(leastSkewness);
        if (evidence is null)
        {
            return null;
        }

        var assumed = assumption == OutputAssumption.Normal ? "normal outputs" : "estimates that are close to normal";
        var cure = problem.Options.Procedure == "race" ? "Leave out 'assume: normal'" : "Use 'race'";
        return $"'{problem.Options.Procedure}' assumed {assumed}, but {evidence}. {cure} to allow for that.";
    }

    /// <summary>
    /// The least skewness of the outputs that makes an estimate skewed. It goes by the system with the fewest
    /// replications, which may be as skewed as any other without having shown it.
    /// </summary>
    private double SkewnessThatShowsInEstimates()
    {
        double n = Systems.Min(i => state[i].N);
        var measure = problem.Options.Measure;
        if (measure.Kind == MeasureKind.Variance)
        {
            return Math.Sqrt(Math.Max(0, (MostSkewnessOfEstimate * Math.Sqrt(n)) - SkewnessOfSquares));
        }

        if (measure.Kind != MeasureKind.Quantile)
        {
            return MostSkewnessOfEstimate * Math.Sqrt(n);
        }

        var beyond = Math.Min(measure.Argument, 1 - measure.Argument);
        return beyond >= CentralShare ? double.PositiveInfinity : MostSkewnessOfEstimate * Math.Sqrt(n * beyond);
    }

    private string? Constant()
    {
        var system = Systems.FirstOrDefault(i => state[i] is { M2: 0, N: >= LeastConstant }, -1);
        if (system < 0)
        {
            return null;
        }

        return Invariant($"'{nameOf(system)}' gave the same value in all {state[system].N:N0} replications, ")
            + "which may hide a rare event";
    }

    private string? Binary(OutputAssumption assumption)
    {
        var traits = Systems.Aggregate(Traits.None, (seen, i) => seen | state[i].Traits);
        var isBinary = traits.AreBinary() && Systems.Any(i => state[i].M2 > 0);
        return isBinary && assumption == OutputAssumption.Normal ? "every output is 0 or 1" : null;
    }

    private string? Skew(double least)
    {
        least = Math.Max(least, MarkedSkewness);
        var critical = Tails.NormalQuantile(FalseAlarm / 2 / state.Count);
        foreach (var i in Systems.Where(i => Math.Abs(state[i].Skewness) >= least))
        {
            if (Math.Abs(Normality.SkewnessScore(state[i])) > critical)
            {
                return Invariant($"the outputs of '{nameOf(i)}' are skewed ({Describe(state[i].Skewness)})");
            }
        }

        // Small samples may show together what none shows alone. Common random numbers make them one sample.
        var tested = Systems.Where(i => state[i].N >= Normality.LeastCountForSkewness).ToList();
        if (problem.Options.CommonRandomNumbers || tested.Count == 0)
        {
            return null;
        }

        var average = tested.Average(i => state[i].Skewness);
        var score = tested.Sum(i => Normality.SkewnessScore(state[i])) / Math.Sqrt(tested.Count);
        var isSkewed = Math.Abs(average) >= least && Math.Abs(score) > Tails.NormalQuantile(FalseAlarm / 2);
        return isSkewed ? $"the outputs are skewed ({Describe(average)})" : null;
    }

    /// <summary>One value with a share s of the variance gives n values a skewness of about s^1.5 √n.</summary>
    private string? Outlier(double leastSkewness)
    {
        foreach (var i in Systems)
        {
            var share = Normality.OutlierShare(state[i]);
            var matters = share >= MarkedOutlierShare && Math.Pow(share, 1.5) * Math.Sqrt(state[i].N) >= leastSkewness;
            var isTestable = state[i].N >= Normality.LeastCountForSkewness;
            if (matters && isTestable && Normality.OutlierChance(state[i]) < FalseAlarm / state.Count)
            {
                return $"one output of '{nameOf(i)}' lies far from all its others";
            }
        }

        return null;
    }

    private string Describe(double skewness) => Invariant($"skewness {problem.Sign * skewness:F1}");
}
