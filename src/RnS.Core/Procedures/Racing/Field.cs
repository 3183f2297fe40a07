using RnS.Engine;
using RnS.Statistics;

namespace RnS.Procedures.Racing;

/// <summary>Every system's current bounds, and the pick that they certify best.</summary>
internal sealed class Field(Problem problem, Bound upper, Bound lower)
{
    /// <summary>The count at which each bounded system's bounds were solved; they cost too much to redo every round.</summary>
    private readonly long[] _solvedAt = new long[problem.K];
    private readonly double[] _lower = new double[problem.K];

    public double[] Upper { get; } = new double[problem.K];

    public Shape Shape { get; private set; }

    /// <summary>The systems that look best once a standard error is counted against them.</summary>
    public int[] Candidates { get; private set; } = [];

    public int[] Selected { get; private set; } = [];

    /// <summary>The largest lower bound; for the top s, the least of the s largest.</summary>
    public double Floor { get; private set; }

    public double Gap { get; private set; }

    public Field Update(Ledger ledger)
    {
        var shape = Shape = Shape.Of(ledger, problem);
        for (var i = 0; i < ledger.Count; i++)
        {
            ref readonly var summary = ref ledger[i];
            if (!shape.IsBounded || _solvedAt[i] != summary.N + 1)
            {
                (Upper[i], _lower[i]) = (upper.Upper(summary, shape), lower.Lower(summary, shape));
                _solvedAt[i] = shape.IsBounded ? summary.N + 1 : 0;
            }
        }

        Candidates = Ranking.Largest(ledger.Count, problem.Top, i =>
            ledger[i].N == 0
                ? double.NegativeInfinity
                : ledger[i].Mean - (shape.Spread(ledger[i]) / Math.Sqrt(ledger[i].N))
        );
        var surest = Ranking.Largest(ledger.Count, problem.Top, i => _lower[i]);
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
