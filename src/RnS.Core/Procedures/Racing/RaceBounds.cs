using RnS.Statistics;

namespace RnS.Procedures.Racing;

/// <summary>What a race knows of one system.</summary>
/// <param name="Estimate">The oriented estimate of the measure.</param>
/// <param name="Spread">The standard deviation that the width of its bounds follows, as Spread/√n.</param>
/// <param name="Lower">The lower bound.</param>
/// <param name="Upper">The upper bound.</param>
internal readonly record struct SystemBounds(double Estimate, double Spread, double Lower, double Upper)
{
    public static SystemBounds Unknown { get; } =
        new(double.NegativeInfinity, 0, double.NegativeInfinity, double.PositiveInfinity);
}

/// <summary>
/// Every system's current bounds, and the pick that they certify best. It is reused from round to round.
/// </summary>
internal sealed class RaceBounds(Problem problem, long floor)
{
    private readonly SystemBounds[] _systems = new SystemBounds[problem.K];

    /// <summary>The surprises that any system has shown towards the goal, as <c>Surprises</c> lists them.</summary>
    public double[] Gains { get; set; } = [];

    /// <summary>The same, away from the goal.</summary>
    public double[] Losses { get; set; } = [];

    /// <summary>
    /// The count from which each system's bounds were computed, plus one, if they depend on nothing else.
    /// </summary>
    public long[] ComputedAt => field ??= new long[problem.K];

    /// <summary>The systems that look best once a standard error is counted against them.</summary>
    public int[] Candidates { get; private set; } = [];

    public int[] Selected { get; private set; } = [];

    /// <summary>The largest lower bound; for the top s, the least of the s largest.</summary>
    public double BestLower { get; private set; }

    /// <summary>
    /// The rest's largest upper bound less the pick's least lower bound. It is negative for a clear lead.
    /// </summary>
    public double Gap { get; private set; }

    public ref SystemBounds this[int system] => ref _systems[system];

    /// <summary>Chooses the pick, once every system's bounds are up to date.</summary>
    public void ChoosePick(SelectionState state)
    {
        Candidates = Ranking.Largest(problem.K, problem.Top, i => Promise(i, state[i]));
        var surest = Ranking.Largest(problem.K, problem.Top, i => _systems[i].Lower);
        BestLower = _systems[surest[^1]].Lower;

        // The proof covers any pick, so take one that ends the run, or else the one with the smaller gap.
        var ofCandidates = Rate(Candidates, state);
        var takesSurest = ofCandidates.IsUnfinished && Rate(surest, state).CompareTo(ofCandidates) < 0;
        Selected = takesSurest ? surest : Candidates;
        Gap = GapOf(Selected);
    }

    /// <summary>The systems other than the candidates that may still beat the best lower bound by delta.</summary>
    public List<int> OpenRivals()
    {
        var candidates = Candidates.ToHashSet();
        var bar = BestLower + problem.Delta;
        return [.. Enumerable.Range(0, problem.K).Where(i => _systems[i].Upper > bar && !candidates.Contains(i))];
    }

    /// <summary>A constant counts at its value, so that an exact tie goes to the first name.</summary>
    private double Promise(int system, in Summary summary)
    {
        var (estimate, spread, _, _) = _systems[system];
        var isConstant = summary.M2 == 0 && problem.Range is null;
        return isConstant ? estimate : estimate - (spread / Math.Sqrt(Math.Max(1, summary.N)));
    }

    private (bool IsUnfinished, double Gap) Rate(int[] pick, SelectionState state)
    {
        var gap = Math.Max(0, GapOf(pick));
        return (gap > problem.Delta || pick.Any(i => state[i].N < floor), gap);
    }

    private double GapOf(int[] pick)
    {
        var picked = pick.ToHashSet();
        var highest = double.NegativeInfinity;
        for (var i = 0; i < _systems.Length; i++)
        {
            if (_systems[i].Upper > highest && !picked.Contains(i))
            {
                highest = _systems[i].Upper;
            }
        }

        return highest - pick.Min(i => _systems[i].Lower);
    }
}
