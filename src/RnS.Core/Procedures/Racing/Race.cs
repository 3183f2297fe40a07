using System.Numerics;
using RnS.Statistics;
using static System.FormattableString;

namespace RnS.Procedures.Racing;

/// <summary>
/// Successive elimination on bounds that hold at every sample size at once. The pick can trail the best by more than
/// the certified gap only if the best system's upper bound, or another system's lower bound, is ever wrong. No order
/// of sampling enters that argument, so the schedule below affects the cost and never the guarantee.
/// </summary>
internal class Race : Procedure
{
    /// <summary>The share of α that goes to the best system's upper bound. The rest is split k − 1 ways, so its size hardly matters.</summary>
    private const double UpperShare = 0.85;

    /// <summary>A leader that is behind grows by a factor in this range.</summary>
    private const double LeastLeaderGrowth = 1.25,
        MostLeaderGrowth = 3;

    /// <summary>A rival stops by itself, so long steps cost few replications and save rounds. A small one may triple, by up to this many.</summary>
    private const double RivalGrowth = 1.5;
    private const long EarlyStep = 50;

    /// <summary>A leader's bound is the wider one, so it gets this much more than an even balance would give it.</summary>
    private const double LeaderWeight = 1.5;

    private const int DefaultFirstStage = 6;
    private const double WarnAtSkewness = 1;

    private readonly Bound _upper,
        _lower;
    private readonly int _minRound;

    public Race(Problem problem)
        : base(problem)
    {
        _upper = new(UpperShare * problem.Alpha / problem.Top, (1, 0.5), (100, 0.5));
        _lower = new((1 - UpperShare) * problem.Alpha / (problem.K - problem.Top), (30, 0.3), (1000, 0.7));
        _minRound = problem.Integer(RacingFamily.MinRound)!.Value;
    }

    public (Bound Upper, Bound Lower) Bounds => (_upper, _lower);

    protected virtual int FirstStage =>
        Problem.Integer(RacingFamily.FirstStage) ?? Math.Max(DefaultFirstStage, _upper.LeastCount());

    public sealed override Round? Next(SelectionState state) =>
        state.Rounds == 0 ? Round.All(Problem.K, FirstStage) : Widen(state, Plan(state) ?? ConfirmBinary(state));

    public sealed override IReadOnlyList<Order> PredictOrders(SelectionState state) =>
        state.Replications < 2L * Problem.K ? [] : Plan(state)?.Orders ?? [];

    public override Assessment Assess(SelectionState state)
    {
        var field = Survey(state);
        var open = Rivals(field).ToList();
        var leader = state[field.Candidates[^1]];
        return Describe(state, field.Profile, [.. field.Selected.OrderByDescending(i => state[i].Mean)]) with
        {
            CertifiedGap = field.Gap,
            Open = Problem.Top + (field.Gap <= Problem.Delta ? 0 : open.Count),
            ExpectedReplications =
                state.Replications
                + open.Sum(i => StillNeeded(state[i].N, field.Profile.Spread(state[i]), leader.Mean - state[i].Mean)),
        };
    }

    /// <summary>A system looks at its bound 32 times as its count doubles: more often would cost more than it saves.</summary>
    public sealed override bool Stops(in Summary summary, ReadOnlySpan<double> roundParameters) =>
        BitOperations.TrailingZeroCount(summary.N) >= BitOperations.Log2((ulong)summary.N) - 5
        && _upper.Upper(summary, OutputProfile.Read(roundParameters[1..])) <= roundParameters[0];

    protected static long Grow(long n, double factor) => Math.Max(n + 1, Order.Size(n * factor));

    protected virtual Round? Plan(SelectionState state)
    {
        var field = Survey(state);
        if (field.Gap <= Problem.Delta)
        {
            return null;
        }

        // At the cheapest allocation, the leaders' n²/S² balances the sum of their rivals'.
        var profile = field.Profile;
        var (pressure, highest) = (0.0, double.NegativeInfinity);
        var rivals = Rivals(field).ToList();
        foreach (var i in rivals)
        {
            var weight =
                profile.Spread(state[i]) > 0 || double.IsFinite(field.Upper[i])
                    ? state[i].N / profile.Spread(state[i])
                    : 0;
            (pressure, highest) = (pressure + (weight * weight), Math.Max(highest, field.Upper[i]));
        }

        var orders = new List<Order>();
        var hoped = double.PositiveInfinity;
        foreach (var c in field.Candidates)
        {
            var (n, spread) = (state[c].N, profile.Spread(state[c]));
            var balanced = spread > 0 ? Order.Size(LeaderWeight * spread * Math.Sqrt(pressure / Problem.Top)) : 0;
            var least = state[c].M2 == 0 ? Math.Max(n, profile.ConstantAfter) : n;
            var target = Enough(state[c], profile, Math.Max(least, balanced), highest - Problem.Delta);
            hoped = Math.Min(hoped, _lower.LowerAt(target, state[c], profile));
            if (target > n)
            {
                orders.Add(new(c, Math.Clamp(target, Grow(n, LeastLeaderGrowth), Grow(n, MostLeaderGrowth))));
            }
        }

        // A rival that the leader's own replications will close need not run.
        var bar = Math.Max(field.Floor, hoped) + Problem.Delta;
        orders.AddRange(
            rivals.Where(i => field.Upper[i] > bar).Select(i => new Order(i, NextCount(state[i].N), MayStop: true))
        );
        if (orders.Count == 0)
        {
            orders.AddRange(field.Candidates.Select(c => new Order(c, Grow(state[c].N, LeastLeaderGrowth))));
        }

        return new(orders) { Parameters = [bar, .. profile.ToNumbers()] };
    }

    /// <summary>A rough forecast: a bound closes once about four standard errors fit within delta and the system's deficit.</summary>
    protected double StillNeeded(long n, double spread, double deficit) =>
        Math.Max(n / 4.0, Math.Pow(4 * spread / (Problem.Delta + Math.Max(0, deficit)), 2) - n);

    protected Assessment Describe(SelectionState state, in OutputProfile profile, int[] selected) =>
        new(selected)
        {
            Assumes =
                !profile.IsBounded ? null
                : Problem.Range is null
                    ? "that replications are independent and that outputs are always 0 or 1, as all so far were"
                : "only that replications are independent, as the outputs are bounded",
            Warnings =
                profile.IsBounded || Skewness(state, profile) is not { } skewness
                    ? []
                    :
                    [
                        Invariant(
                            $"The outputs are skewed (skewness {Problem.Sign * skewness:F1}), so bounds were widened. "
                        )
                            + "The confidence is then approximate: make each replication longer, or set 'range' if outputs are bounded.",
                    ],
        };

    protected virtual RaceBounds Survey(SelectionState state) => state.Cache(NewBounds).Update(state);

    protected RaceBounds NewBounds() => new(Problem, _upper, _lower);

    /// <summary>The systems' average skewness if it is marked; or else one system's, if that is marked by five standard errors.</summary>
    private static double? Skewness(SelectionState state, in OutputProfile profile)
    {
        if (Math.Abs(profile.Skewness) >= WarnAtSkewness)
        {
            return profile.Skewness;
        }

        foreach (ref readonly var summary in state.Summaries)
        {
            if (summary.N > 30 && Math.Abs(summary.Skewness) > WarnAtSkewness + (5 * Math.Sqrt(6.0 / summary.N)))
            {
                return summary.Skewness;
            }
        }

        return null;
    }

    private static long NextCount(long n) => Math.Max(Grow(n, RivalGrowth), Math.Min(3 * n, n + EarlyStep));

    /// <summary>
    /// Any pick is within a delta of 1 or more if outputs are 0 or 1, so whoever set it expects other values. They get as long to show as in a constant.
    /// </summary>
    private Round? ConfirmBinary(SelectionState state)
    {
        var profile = OutputProfile.Of(state, Problem);
        List<Order> orders =
            profile.IsBounded && Problem.Delta >= profile.Width
                ?
                [
                    .. Enumerable
                        .Range(0, Problem.K)
                        .Where(i => state[i].N < profile.ConstantAfter)
                        .Select(i => new Order(i, profile.ConstantAfter)),
                ]
                : [];
        return orders.Count == 0 ? null : new(orders);
    }

    private IEnumerable<int> Rivals(RaceBounds field)
    {
        var candidates = field.Candidates.ToHashSet();
        return Enumerable
            .Range(0, Problem.K)
            .Where(i => field.Upper[i] > field.Floor + Problem.Delta && !candidates.Contains(i));
    }

    /// <summary>Cuts a leader's target to about the count at which its lower bound would reach <paramref name="wanted"/>.</summary>
    private long Enough(in Summary summary, in OutputProfile profile, long target, double wanted)
    {
        if (_lower.LowerAt(target, summary, profile) < wanted)
        {
            return target;
        }

        var n = summary.N;
        while (n < target && _lower.LowerAt(n, summary, profile) < wanted)
        {
            n = Grow(n, 1.1);
        }

        return Math.Min(n, target);
    }

    /// <summary>Stretches a round in proportion until it has <c>min_round</c> replications.</summary>
    private Round? Widen(SelectionState state, Round? round)
    {
        if (
            round is null
            || _minRound == 0
            || _minRound / round.Orders.Sum(order => (double)order.Target - state[order.System].N)
                is not (> 1 and var stretch)
        )
        {
            return round;
        }

        return round with
        {
            Orders =
            [
                .. round.Orders.Select(o =>
                    o with
                    {
                        Target = state[o.System].N + Order.Size(stretch * (o.Target - state[o.System].N)),
                    }
                ),
            ],
        };
    }
}
