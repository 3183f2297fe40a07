using RnS.Procedures.Racing.Bounds;
using RnS.Statistics;

namespace RnS.Procedures.Racing;

/// <summary>
/// The race on differences: each rival's mean excess over the candidate is bounded from above at level α/(k − 1). The
/// pick can be wrong only if the best system's bound against it is, so no level is spent on the other pairs.
/// </summary>
/// <remarks>
/// A small part of α goes to the unpaired bounds, which may close a rival too. They let the candidate alone pay for the
/// doubts about it, where a paired bound would take a hopeless rival along.
/// </remarks>
internal sealed class PairedRace : MeanRace
{
    private const int LeastFirstStage = 10;
    private const double UnpairedShare = 0.04;

    /// <summary>How much an open pair grows in a round, and one that has no bound yet.</summary>
    private const double PairGrowth = 1.1;
    private const double UnboundedGrowth = 2;

    /// <summary>
    /// A rival waits if the unpaired bounds would close it once the candidate has grown by this factor.
    /// </summary>
    private const int CandidateGrowthAwaited = 4;

    /// <summary>
    /// The standard deviation of X − Y is at least σ(X) − σ(Y). Both are estimates, so the smaller is raised by this
    /// factor.
    /// </summary>
    private const double SdMargin = 1.5;

    private readonly NormalBound _excess;

    public PairedRace(Problem problem)
        : base(problem, UnpairedShare * problem.Alpha, range: null)
    {
        var share = Reach is null ? 1 : 1 - UnpairedShare;
        _excess = new(new(share * problem.Alpha / (problem.K - 1), (3, 0.1), (60, 0.9)), Reach);
    }

    public override SampleStorage Samples => SampleStorage.Coordinator;

    protected override long DefaultFirstStage => Math.Max(LeastFirstStage, _excess.LeastCount);

    public override Assessment Assess(SelectionState state)
    {
        var bounds = Survey(state);
        var candidate = Candidate(state);
        var pairs = Compare(candidate, bounds, state);
        var gap = pairs.Max(pair => pair.Gap);
        var open = pairs.FindAll(pair => pair.Gap > Problem.Delta);
        var needed = open.Sum(pair => StillNeeded(pair.Excess.N, pair.Excess.Sd, -pair.Excess.Mean));
        var assessment = new Assessment([candidate])
        {
            CertifiedGap = Math.Max(0, gap),
            Open = 1 + open.Count,
            ExpectedReplications = state.Replications + needed + ShortOfFloor(state, candidate),
        };
        assessment = Explain(assessment, gap, bounds, state);
        if (Reach is not null && Problem.Options.CommonRandomNumbers)
        {
            // An event that hides in the common noise shows only in a pair, and no pair goes past the floor for it.
            var covered = Extreme.OrdinarySds * pairs.Min(pair => pair.Excess.Sd);
            var count = Math.Min(state[candidate].N, Math.Max(Floor, pairs.Min(pair => pair.Excess.N)));
            assessment = assessment with { Margin = assessment.Margin! with { Covered = covered, Count = count } };
        }

        if (state[candidate].M2 > 0 && pairs.Exists(pair => pair.Excess is { N: >= Summary.ConstantAfter, M2: 0 }))
        {
            const string Twins =
                "The leader and a rival differed by the same amount in every replication. "
                + "A rare event that parts them could change the answer.";
            assessment = assessment with { Warnings = [.. assessment.Warnings, Twins] };
        }

        return assessment;
    }

    public override double Forecast(CostScenario scenario) =>
        RaceCost.OfPairs(this, Problem.Delta, scenario, excess =>
            _excess.Upper(excess, HiddenInCommonNoise(excess, Math.Sqrt(scenario.Best.Variance)))
        );

    protected override RaceBounds BoundsOf(SelectionState state) => CacheOf(state).Unpaired;

    protected override Round? Plan(SelectionState state)
    {
        var bounds = Survey(state);
        var candidate = Candidate(state);
        var n = state[candidate].N;
        var pairs = Compare(candidate, bounds, state);
        var open = pairs.FindAll(pair => pair.Gap > Problem.Delta);
        if (open.Count == 0)
        {
            return n < Floor ? new([LeaderOrder(candidate, Floor, state)]) : null;
        }

        // No pair can close while the candidate has shown no noise, so it first runs alone.
        if (Reach is not null && Reach.LacksScale(state[candidate]))
        {
            return new([new(candidate, Math.Min(Grow(n, UnboundedGrowth), Math.Max(Floor, Summary.ConstantAfter)))]);
        }

        var awaited = Math.Max(Floor, CandidateGrowthAwaited * n);
        var bar = Reach is null ? double.NegativeInfinity : LowerAt(awaited, candidate, bounds, state) + Problem.Delta;
        var orders = open.Where(pair => bounds[pair.Rival].Upper > bar).Select(PairOrder).ToList();
        var target = orders.Select(order => order.Target).DefaultIfEmpty(Grow(n, LeastLeaderGrowth)).Max();
        return new([.. orders, new(candidate, target)]);
    }

    private static Order PairOrder(Pair pair) =>
        new(pair.Rival, Grow(pair.Excess.N, double.IsInfinity(pair.Gap) ? UnboundedGrowth : PairGrowth));

    /// <summary>
    /// Under common random numbers an event may pass for the candidate's ordinary noise and still dwarf a difference.
    /// The candidate's floor would not reveal it, so a pair allows for it until the pair has reached the floor too.
    /// </summary>
    private double HiddenInCommonNoise(in Summary excess, double sdOfCandidate)
    {
        if (!Problem.Options.CommonRandomNumbers || excess.N >= Floor)
        {
            return 0;
        }

        return Extreme.OrdinarySds * Math.Max(0, sdOfCandidate - excess.Sd);
    }

    /// <summary>Each rival's excess over the candidate, with the most that its true value can be.</summary>
    private List<Pair> Compare(int candidate, RaceBounds bounds, SelectionState state)
    {
        var differences = CacheOf(state).FromCandidate;
        var pairs = new List<Pair>(Problem.K - 1);
        var surprises = new Surprises(Problem.Delta);
        foreach (var rival in Enumerable.Range(0, Problem.K).Where(i => i != candidate))
        {
            var excess = differences.Of(rival, candidate, state);
            if (excess.M2 > 0 && excess.IsFlatBetween(state[rival], state[candidate]))
            {
                excess = Summary.OfMoments(excess.N, excess.Mean, 0, 0, excess.Traits);
            }

            // What struck one system of a pair, unseen in the common noise, may strike either system of another.
            if (Problem.Options.CommonRandomNumbers)
            {
                surprises.AddFrom(excess);
                surprises.AddFrom(excess.Negated());
            }

            pairs.Add(new(rival, excess, Gap: double.PositiveInfinity));
        }

        var ofPairs = surprises.ToPairs();
        return pairs.ConvertAll(pair => pair with { Gap = GapOf(pair, candidate, ofPairs, bounds, state) });
    }

    /// <summary>
    /// The bound is made afresh from all that is known of both systems now. So a lead that was measured on a few
    /// replications opens again when later ones show that either system can jump.
    /// </summary>
    private double GapOf(in Pair pair, int candidate, double[] ofPairs, RaceBounds bounds, SelectionState state)
    {
        var excess = pair.Excess;
        var rival = state[pair.Rival];
        var leader = state[candidate];
        if (Reach is null)
        {
            // A system that has not varied runs on until it does, or until it has belied the assumption.
            var isUnproven = rival.IsUnprovenConstant || leader.IsUnprovenConstant;
            return isUnproven ? double.PositiveInfinity : _excess.Upper(excess, 0);
        }

        if (Reach.LacksScale(rival) || Reach.LacksScale(leader))
        {
            return double.PositiveInfinity;
        }

        var ofSystems = Math.Max(ShownReach(rival, bounds.Gains), ShownReach(leader.Negated(), bounds.Losses));
        var reach = Math.Max(ofSystems + HiddenInCommonNoise(excess, leader.Sd), ShownReach(excess, ofPairs));
        var leastSd = Math.Max(rival.Sd, leader.Sd) - (SdMargin * Math.Min(rival.Sd, leader.Sd));
        if (excess.Sd < leastSd)
        {
            excess = excess with { M2 = leastSd * leastSd * (excess.N - 1) };
        }

        return Math.Min(_excess.Upper(excess, reach), bounds[pair.Rival].Upper - bounds[candidate].Lower);
    }

    /// <summary>
    /// Means over unequal counts carry different common noise, so systems are ranked by their paired excess over the
    /// one with the most replications. Two standard errors count against a system that has under half as many.
    /// </summary>
    private int Candidate(SelectionState state)
    {
        var anchor = Ranking.Largest(Problem.K, 1, i => state[i].N)[0];
        var differences = CacheOf(state).FromAnchor;
        return Ranking.Largest(Problem.K, 1, Score)[0];

        double Score(int system)
        {
            if (state[system].N == 0)
            {
                return double.NegativeInfinity;
            }

            if (system == anchor)
            {
                return 0;
            }

            var excess = differences.Of(system, anchor, state);
            if (2 * excess.N >= state[anchor].N)
            {
                return excess.Mean;
            }

            // The anchor's later replications may be worse than those that it shares, if it has since met a rare event.
            var paired = excess.Mean - (2 * excess.Sd / Math.Sqrt(excess.N));
            var error = Math.Max(state[system].Sd, state[anchor].Sd) / Math.Sqrt(excess.N);
            var separate = state[system].Mean - state[anchor].Mean - (2 * error);
            return Math.Max(paired, separate);
        }
    }

    private Cache CacheOf(SelectionState state) =>
        state.Cache(() => new Cache(new(Problem.K), new(Problem.K), new(Problem, Floor)));

    private readonly record struct Pair(int Rival, Summary Excess, double Gap);

    private sealed record Cache(PairedDifferences FromAnchor, PairedDifferences FromCandidate, RaceBounds Unpaired);
}
