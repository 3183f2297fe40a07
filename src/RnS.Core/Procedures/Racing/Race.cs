namespace RnS.Procedures.Racing;

/// <summary>
/// Successive elimination on bounds that hold at every sample size at once. The pick can trail the best by more than
/// the certified gap only if the best system's upper bound, or another system's lower bound, is ever wrong. No order
/// of sampling enters that argument, so the schedule here affects the cost and never the guarantee. A subclass gives
/// the bounds for its measure.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="floor">The fewest replications that a pick must have.</param>
internal abstract class Race(Problem problem, long floor) : Procedure(problem)
{
    /// <summary>A leader that is behind its target grows by a factor in this range.</summary>
    protected const double LeastLeaderGrowth = 1.25;
    protected const double MostLeaderGrowth = 3;

    /// <summary>A leader's bound is the wider one, so it gets this much more than an even balance gives it.</summary>
    private const double LeaderWeight = 1.5;

    /// <summary>The step with which a leader's target is sought.</summary>
    private const double SearchGrowth = 1.1;

    /// <summary>In a rough forecast, a bound closes once this many standard errors fit in its room.</summary>
    private const double StandardErrorsToClose = 4;

    private readonly int _minRound = problem.Integer(RaceSettings.MinRound)!.Value;

    public long Floor => floor;

    public long FirstStage => Problem.Integer(RaceSettings.FirstStage) ?? DefaultFirstStage;

    public override OutputAssumption Assumption
    {
        get
        {
            if (Problem.IsExact())
            {
                return OutputAssumption.DistributionFree;
            }

            return Problem.AssumesNormal() ? OutputAssumption.Normal : OutputAssumption.NothingHidden;
        }
    }

    protected abstract long DefaultFirstStage { get; }

    public sealed override Round? Next(SelectionState state)
    {
        var round = state.Rounds == 0 ? Round.All(Problem.K, FirstStage) : Plan(state);
        if (round is null)
        {
            return null;
        }

        return Widen(state, round) with
        {
            WantsSampleStatistics = Samples == SampleStorage.System,
        };
    }

    public sealed override IReadOnlyList<Order> PredictOrders(SelectionState state)
    {
        if (state.Replications < 2L * Problem.K)
        {
            return [];
        }

        return Plan(state)?.Orders ?? [];
    }

    public override Assessment Assess(SelectionState state)
    {
        var bounds = Survey(state);
        var rivals = bounds.OpenRivals();
        var leader = bounds[bounds.Candidates[^1]];
        var needed = rivals.Sum(i => StillNeeded(state[i].N, bounds[i].Spread, leader.Estimate - bounds[i].Estimate));
        return new([.. bounds.Selected.OrderByDescending(i => bounds[i].Estimate)])
        {
            CertifiedGap = Math.Max(0, bounds.Gap),
            Open = Problem.Top + (bounds.Gap <= Problem.Delta ? 0 : rivals.Count),
            ExpectedReplications = state.Replications + needed + bounds.Selected.Sum(i => ShortOfFloor(state, i)),
        };
    }

    /// <summary>The total replications expected if the scenario were true, for <c>rns plan</c>.</summary>
    public abstract double Forecast(CostScenario scenario);

    protected static long Grow(long n, double factor) => Math.Max(n + 1, Order.Size(n * factor));

    /// <summary>Brings every system's entry up to date.</summary>
    protected abstract void Update(RaceBounds bounds, SelectionState state);

    /// <summary>
    /// The lower bound that a system would have at a larger count, if its sample stayed as it looks now.
    /// </summary>
    protected abstract double LowerAt(long n, int system, RaceBounds bounds, SelectionState state);

    /// <summary>The next order of a rival whose upper bound is too high.</summary>
    protected abstract Order RivalOrder(int system, SelectionState state);

    /// <summary>The parameters of a round in which rivals may stop once their upper bounds are down to a bar.</summary>
    protected virtual double[] RoundParameters(double bar, RaceBounds bounds) => [];

    protected virtual RaceBounds BoundsOf(SelectionState state) => state.Cache(() => new RaceBounds(Problem, floor));

    protected RaceBounds Survey(SelectionState state)
    {
        var bounds = BoundsOf(state);
        Update(bounds, state);
        bounds.ChoosePick(state);
        return bounds;
    }

    protected long ShortOfFloor(SelectionState state, int system) => Math.Max(0, floor - state[system].N);

    /// <summary>A rough forecast of the further replications that a rival needs.</summary>
    protected double StillNeeded(long n, double spread, double deficit)
    {
        var room = Problem.Delta + (deficit > 0 ? deficit : 0);
        return Math.Max(n / StandardErrorsToClose, Math.Pow(StandardErrorsToClose * spread / room, 2) - n);
    }

    /// <summary>The next order of a leader that should reach <paramref name="target"/> in the end.</summary>
    protected Order LeaderOrder(int system, long target, SelectionState state)
    {
        var n = state[system].N;
        var next = Math.Clamp(target, Grow(n, LeastLeaderGrowth), Grow(n, MostLeaderGrowth));

        // A step that is taken only for the floor's sake ends there.
        return new(system, n < floor && target <= floor ? Math.Min(next, floor) : next);
    }

    protected virtual Round? Plan(SelectionState state)
    {
        var bounds = Survey(state);
        if (bounds.Gap <= Problem.Delta)
        {
            var unproven = bounds.Selected.Where(i => state[i].N < floor).ToList();
            return unproven.Count == 0 ? null : new(unproven.ConvertAll(i => LeaderOrder(i, floor, state)));
        }

        var rivals = bounds.OpenRivals();
        var highest = rivals.Select(i => bounds[i].Upper).DefaultIfEmpty(double.NegativeInfinity).Max();
        var balance = LeaderWeight * Math.Sqrt(Pressure(rivals, bounds, state) / Problem.Top);
        var orders = new List<Order>();
        var hoped = double.PositiveInfinity;
        foreach (var leader in bounds.Candidates)
        {
            var target = LeaderTarget(leader, balance, highest - Problem.Delta, bounds, state);
            hoped = Math.Min(hoped, LowerAt(Math.Max(target, floor), leader, bounds, state));
            if (target > state[leader].N)
            {
                orders.Add(LeaderOrder(leader, target, state));
            }
        }

        // A rival that the leaders' own replications will close need not run.
        var bar = Math.Max(bounds.BestLower, hoped) + Problem.Delta;
        orders.AddRange(rivals.Where(i => bounds[i].Upper > bar).Select(i => RivalOrder(i, state)));
        if (orders.Count == 0)
        {
            orders.AddRange(bounds.Candidates.Select(leader => LeaderOrder(leader, floor, state)));
        }

        return new(orders) { Parameters = RoundParameters(bar, bounds) };
    }

    /// <summary>The rivals' sum of n²/S². At the cheapest allocation, the leaders' sum balances it.</summary>
    private static double Pressure(List<int> rivals, RaceBounds bounds, SelectionState state)
    {
        var pressure = 0.0;
        foreach (var rival in rivals)
        {
            // A rival with no spread and no bound yet may need few replications, so it does not count.
            var isKnown = bounds[rival].Spread > 0 || double.IsFinite(bounds[rival].Upper);
            if (isKnown && state[rival].N > 0)
            {
                pressure += Math.Pow(state[rival].N / bounds[rival].Spread, 2);
            }
        }

        return pressure;
    }

    /// <summary>
    /// The count that balances a leader with its rivals, or about the least at which its lower bound would reach
    /// <paramref name="wanted"/>, if that is less. A leader with no bound yet must grow in any case.
    /// </summary>
    private long LeaderTarget(int leader, double balance, double wanted, RaceBounds bounds, SelectionState state)
    {
        var n = state[leader].N;
        var spread = bounds[leader].Spread;
        var target = Math.Max(n, spread > 0 ? Order.Size(spread * balance) : 0);
        if (double.IsInfinity(bounds[leader].Lower) && (spread == 0 || n >= floor))
        {
            target = Math.Max(target, Grow(n, MostLeaderGrowth));
        }

        if (LowerAt(target, leader, bounds, state) < wanted)
        {
            return target;
        }

        while (n < target && LowerAt(n, leader, bounds, state) < wanted)
        {
            n = Grow(n, SearchGrowth);
        }

        return Math.Min(n, target);
    }

    /// <summary>Stretches a round after the first in proportion, until it has <c>min_round</c> replications.</summary>
    private Round Widen(SelectionState state, Round round)
    {
        if (_minRound == 0 || state.Rounds == 0)
        {
            return round;
        }

        var unmet = round.Orders.Where(order => order.Target > state[order.System].N).ToList();
        var stretch = _minRound / unmet.Sum(order => (double)order.Target - state[order.System].N);
        if (stretch <= 1)
        {
            return round;
        }

        return round with
        {
            Orders = unmet.ConvertAll(Stretched),
        };

        Order Stretched(Order order)
        {
            var n = state[order.System].N;
            return order with { Target = n + Order.Size(stretch * (order.Target - n)) };
        }
    }
}
