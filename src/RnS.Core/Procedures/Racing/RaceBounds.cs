using RnS.Statistics;

namespace RnS.Procedures.Racing;

/// <summary>Every system's current bounds, and the pick that they certify best.</summary>
internal sealed class RaceBounds(Problem problem, Bound upper, Bound lower)
{
    /// <summary>The count at which each bounded system's bounds were solved; they cost too much to redo every round.</summary>
    private readonly long[] _solvedAt = new long[problem.K];
    private readonly double[] _lower = new double[problem.K];

    public double[] Upper { get; } = new double[problem.K];

    public OutputProfile Profile { get; private set; }

    /// <summary>The systems that look best once a standard error is counted against them.</summary>
    public int[] Candidates { get; private set; } = [];

    public int[] Selected { get; private set; } = [];

    /// <summary>The largest lower bound; for the top s, the least of the s largest.</summary>
    public double Floor { get; private set; }

    public double Gap { get; private set; }

    public RaceBounds Update(SelectionState state)
    {
        var profile = Profile = OutputProfile.Of(state, problem);
        for (var i = 0; i < state.Count; i++)
        {
            ref readonly var summary = ref state[i];
            if (!profile.IsBounded || _solvedAt[i] != summary.N + 1)
            {
                (Upper[i], _lower[i]) = (upper.Upper(summary, profile), lower.Lower(summary, profile));
                _solvedAt[i] = profile.IsBounded ? summary.N + 1 : 0;
            }
        }

        Candidates = Ranking.Largest(state.Count, problem.Top, i =>
            state[i].N == 0
                ? double.NegativeInfinity
                : state[i].Mean - (profile.Spread(state[i]) / Math.Sqrt(state[i].N))
        );
        var surest = Ranking.Largest(state.Count, problem.Top, i => _lower[i]);
        Floor = _lower[surest[^1]];

        // The proof covers any pick, so take whichever of the two has the smaller gap.
        var (ofCandidates, ofSurest) = (GapOf(Candidates), GapOf(surest));
        (Selected, Gap) = ofSurest < ofCandidates ? (surest, ofSurest) : (Candidates, ofCandidates);
        return this;
    }

    private double GapOf(int[] pick)
    {
        var (picked, highest) = (pick.ToHashSet(), double.NegativeInfinity);
        for (var i = 0; i < Upper.Length; i++)
        {
            if (Upper[i] > highest && !picked.Contains(i))
            {
                highest = Upper[i];
            }
        }

        return Math.Max(0, highest - pick.Min(i => _lower[i]));
    }
}
