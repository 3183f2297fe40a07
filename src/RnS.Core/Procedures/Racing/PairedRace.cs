using RnS.Statistics;

namespace RnS.Procedures.Racing;

/// <summary>
/// The race on differences: the candidate's mean lead over each rival is bounded from below at level α/(k − 1). The pick
/// can be wrong only if some system's bound against the best is, so no level is spent on the other pairs. Outputs
/// that turn out to be all 0 or 1 fall back on the unpaired bounds, which are exact for them.
/// </summary>
internal sealed class PairedRace(Problem problem) : Race(problem)
{
    private const int PairedFirstStage = 10;
    private const double PairGrowth = 1.1;

    private readonly Bound _lead = new(problem.Alpha / (problem.K - 1), (3, 0.1), (60, 0.9));

    public override SampleStorage Samples => SampleStorage.Coordinator;

    public Bound LeadBound => _lead;

    protected override int FirstStage =>
        Problem.Integer(RacingFamily.FirstStage) ?? Math.Max(PairedFirstStage, _lead.LeastCount());

    public override Assessment Assess(SelectionState state)
    {
        var profile = OutputProfile.Of(state, Problem);
        if (profile.IsBounded)
        {
            return base.Assess(state);
        }

        var (candidate, rivals, gap) = Compare(state, profile);
        var assessment = Describe(state, profile, [candidate]);
        var hasTwin =
            state[candidate].M2 > 0
            && Enumerable
                .Range(0, Problem.K)
                .Any(i =>
                    i != candidate
                    && Lead(state, candidate, i) is { N: >= Summary.ConstantAfter } lead
                    && lead.IsFlatBetween(state[candidate], state[i])
                );
        return assessment with
        {
            Warnings = hasTwin
                ?
                [
                    .. assessment.Warnings,
                    "The leader and a rival differed by the same amount in every replication. A rare event that parts them could change the answer.",
                ]
                : assessment.Warnings,
            CertifiedGap = gap,
            Open = 1 + rivals.Count,
            ExpectedReplications =
                state.Replications + rivals.Sum(rival => StillNeeded(rival.Lead.N, rival.Lead.Sd, rival.Lead.Mean)),
        };
    }

    protected override Round? Plan(SelectionState state)
    {
        var profile = OutputProfile.Of(state, Problem);
        if (profile.IsBounded)
        {
            return base.Plan(state);
        }

        var (candidate, rivals, _) = Compare(state, profile);
        var orders = rivals.ConvertAll(rival => new Order(
            rival.System,
            Grow(rival.Lead.N, double.IsInfinity(rival.Deficit) ? 2 : PairGrowth)
        ));
        return orders.Count == 0 ? null : new([.. orders, new(candidate, orders.Max(order => order.Target))]);
    }

    protected override RaceBounds Survey(SelectionState state) => Scratch(state).Unpaired.Value.Update(state);

    /// <summary>The allowance for a jump that has not shown, where differences vary only by rounding or by the noise of one side.</summary>
    private static double Hidden(
        in Summary leader,
        in Summary rival,
        in Summary lead,
        in OutputProfile profile,
        in OutputProfile ofDifferences
    ) =>
        lead.M2 == 0 ? 0
        : lead.IsFlatBetween(leader, rival) ? Bound.Unseen(lead.N, ofDifferences)
        : Bound.Unseen(rival, profile) + Bound.Unseen(leader.Negated(), profile.Mirrored);

    private Pairs Scratch(SelectionState state) =>
        state.Cache(() => new Pairs(new (int, Summary)[Problem.K], new (int, Summary)[Problem.K], new(NewBounds)));

    /// <summary>The candidate, the rivals that it has not yet closed with its lead over each, and the certified gap.</summary>
    private (int Candidate, List<(int System, Summary Lead, double Deficit)> Rivals, double Gap) Compare(
        SelectionState state,
        OutputProfile profile
    )
    {
        var candidate = Candidate(state);
        var jump = Math.Max(profile.Rise, profile.Fall);
        var ofDifferences = profile with { Skewness = -Math.Abs(profile.Skewness), Rise = jump, Fall = jump };
        var (rivals, gap) = (new List<(int, Summary, double)>(), 0.0);
        for (var i = 0; i < Problem.K; i++)
        {
            if (i != candidate)
            {
                var lead = Lead(state, candidate, i);
                var deficit =
                    Hidden(state[candidate], state[i], lead, profile, ofDifferences) - _lead.Lower(lead, ofDifferences);
                gap = Math.Max(gap, deficit);
                if (deficit > Problem.Delta)
                {
                    rivals.Add((i, lead, deficit));
                }
            }
        }

        return (candidate, rivals, gap);
    }

    /// <summary>
    /// Means over unequal counts carry different common noise, so systems are ranked by their paired difference from
    /// the one with the most replications, less two standard errors unless the counts are about level.
    /// </summary>
    private int Candidate(SelectionState state)
    {
        var anchor = Ranking.Largest(Problem.K, 1, i => state[i].N)[0];
        return Ranking.Largest(Problem.K, 1, i =>
        {
            var lead = i == anchor ? default : Lead(state, anchor, i, isAnchor: true);
            return state[i].N == 0
                ? double.NegativeInfinity
                : -lead.Mean - (2 * lead.N >= state[anchor].N || lead.N == 0 ? 0 : 2 * lead.Sd / Math.Sqrt(lead.N));
        })[0];
    }

    /// <summary>The summary of X_leader − X_rival over the replications that both have, continued from the last one made.</summary>
    private Summary Lead(SelectionState state, int leader, int rival, bool isAnchor = false)
    {
        var pairs = Scratch(state);
        ref var kept = ref (isAnchor ? pairs.OfAnchor : pairs.OfCandidate)[rival];
        var lead = kept.Leader == leader ? kept.Lead : default;
        var ours = state.Values(leader);
        var theirs = state.Values(rival);
        for (var j = (int)lead.N; j < Math.Min(ours.Length, theirs.Length); j++)
        {
            lead = lead.Add(ours[j] - theirs[j]);
        }

        kept = (leader, lead);
        return lead;
    }

    private sealed record Pairs(
        (int Leader, Summary Lead)[] OfAnchor,
        (int Leader, Summary Lead)[] OfCandidate,
        Lazy<RaceBounds> Unpaired
    );
}
