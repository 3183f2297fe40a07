using RnS.Procedures.Racing.Bounds;
using RnS.Statistics;
using RnS.Streams;
using static System.FormattableString;

namespace RnS.Procedures.Racing;

/// <summary>
/// The race on a quantile, which is exact for any distribution. Values stay with their system, which returns two order
/// statistics as its bounds.
/// </summary>
/// <remarks>
/// A value falls below the p quantile with a chance of at most p. So if so many fall at or below some value that their
/// chance is shown to be above p, the quantile is not above that value. The lower bound counts from the other end.
/// </remarks>
internal sealed class QuantileRace : Race
{
    /// <summary>The places of the numbers in a system's sample statistics.</summary>
    private const int CountAt = 0;
    private const int EstimateAt = 1;
    private const int LowerAtPlace = 2;
    private const int UpperAtPlace = 3;
    private const int WidestStepAt = 4;

    private const double RivalGrowth = 1.3;
    private const long LeastFirstStage = 10;

    /// <summary>A bound lies about this many standard errors from the estimate.</summary>
    private const double StandardErrorsToBound = 3.3;

    /// <summary>
    /// Where outputs jump at the quantile, the bounds never meet. A jump of more than delta between the bounds brings a
    /// warning, and later ends the run, when np(1 − p) reaches these values.
    /// </summary>
    private const double WarnOfJumpAt = 100;
    private const double GiveUpAt = 10_000;

    private readonly BettingBound _fromBelow;
    private readonly BettingBound _fromAbove;

    /// <summary>
    /// The share of oriented values below the quantile. Minimising negates values, which reverses them.
    /// </summary>
    private readonly double _share;

    public QuantileRace(Problem problem)
        : base(problem, floor: 0)
    {
        var levels = RaceLevels.Of(problem, problem.Alpha);
        var probability = problem.Options.Measure.Argument;
        _fromBelow = new(levels.Upper);
        _fromAbove = new(levels.Lower);
        _share = problem.Sign > 0 ? probability : 1 - probability;
    }

    public override SampleStorage Samples => SampleStorage.System;

    /// <summary>About the fewest replications that give an upper bound.</summary>
    protected override long DefaultFirstStage
    {
        get
        {
            var n = LeastFirstStage;
            while (_fromBelow.LeastEventsAbove(n, _share) > n && n < MostReplications)
            {
                n = Grow(n, RivalGrowth);
            }

            return n;
        }
    }

    /// <summary>A quantile is known only as of a system's last sample statistics.</summary>
    public override double Estimate(SelectionState state, int system)
    {
        var numbers = state.SampleStatistics(system);
        return numbers.IsEmpty ? double.NegativeInfinity : numbers[EstimateAt];
    }

    public override double[] SampleStatistics(
        ReadOnlySpan<double> samples,
        ReadOnlySpan<double> roundParameters,
        in StreamFamily streams
    )
    {
        var sorted = samples.ToArray();
        Array.Sort(sorted);
        var n = sorted.Length;
        var rank = Problem.Options.Measure.QuantileRank(n);
        var lowest = n - (int)_fromAbove.LeastEventsAbove(n, 1 - _share);
        var highest = (int)_fromBelow.LeastEventsAbove(n, _share) - 1;
        var widestStep = 0.0;
        for (var i = Math.Max(0, lowest); i < Math.Min(highest, n - 1); i++)
        {
            widestStep = Math.Max(widestStep, sorted[i + 1] - sorted[i]);
        }

        var (least, most) = Problem.Range ?? (double.NegativeInfinity, double.PositiveInfinity);
        return
        [
            n,
            sorted[Problem.Sign > 0 ? rank : n - 1 - rank],
            lowest >= 0 ? sorted[lowest] : least,
            highest < n ? sorted[highest] : most,
            widestStep,
        ];
    }

    public override Assessment Assess(SelectionState state)
    {
        var assessment = base.Assess(state) with { Assumes = RaceAssumptions.Quantile };
        var bounds = BoundsOf(state);
        if (bounds.Gap <= Problem.Delta || !Contenders(bounds).Any(i => JumpsAtQuantile(state, i, WarnOfJumpAt)))
        {
            return assessment;
        }

        var jump =
            Invariant($"Outputs jump by more than delta at the {Problem.Options.Measure}, ")
            + "so no number of replications may settle it. Compare the probability of passing a threshold instead.";
        return assessment with { Warnings = [jump], FallsShort = true };
    }

    /// <summary>The scenario's variance is p(1 − p)/f², where f is the density at the quantile.</summary>
    public override double Forecast(CostScenario scenario)
    {
        return RaceCost.OfSeparateBounds(
            this,
            Problem.Delta,
            scenario,
            (group, n) => group.Mean - Distance(group, n, _fromAbove, 1 - _share),
            (group, n) => group.Mean + Distance(group, n, _fromBelow, _share)
        );

        static double Distance(SystemGroup group, long n, BettingBound bound, double share)
        {
            var events = bound.LeastEventsAbove(n, share);
            if (events > n)
            {
                return double.PositiveInfinity;
            }

            return (((double)events / n) - share) * Math.Sqrt(group.Variance / (share * (1 - share)));
        }
    }

    protected override Round? Plan(SelectionState state)
    {
        var round = base.Plan(state);
        if (round is null)
        {
            return null;
        }

        // The run gives up once only jumps keep it open, and its leaders are known as well as the systems that jump.
        var bounds = BoundsOf(state);
        bool IsStuck(int system) => JumpsAtQuantile(state, system, GiveUpAt);
        if (!Contenders(bounds).Any(IsStuck))
        {
            return round;
        }

        var orders = round.Orders.Where(order => !HasReached(state, order.System, GiveUpAt)).ToList();
        return orders.Count == 0 ? null : new(orders);
    }

    protected override void Update(RaceBounds bounds, SelectionState state)
    {
        for (var i = 0; i < state.Count; i++)
        {
            var numbers = state.SampleStatistics(i);
            if (numbers.IsEmpty)
            {
                bounds[i] = SystemBounds.Unknown;
                continue;
            }

            // Until both bounds exist, the standard deviation stands in for the spread of the quantile.
            var halfWidth = (numbers[UpperAtPlace] - numbers[LowerAtPlace]) / 2;
            var spread = halfWidth * Math.Sqrt(numbers[CountAt]) / StandardErrorsToBound;
            spread = double.IsFinite(spread) ? spread : state[i].Sd;
            bounds[i] = new(numbers[EstimateAt], spread, numbers[LowerAtPlace], numbers[UpperAtPlace]);
        }
    }

    protected override double LowerAt(long n, int system, RaceBounds bounds, SelectionState state)
    {
        var (estimate, _, lower, _) = bounds[system];
        if (double.IsInfinity(lower))
        {
            return lower;
        }

        return lower + ((estimate - lower) * (1 - Math.Sqrt((double)state[system].N / n)));
    }

    protected override Order RivalOrder(int system, SelectionState state) =>
        new(system, Grow(state[system].N, RivalGrowth));

    private static IEnumerable<int> Contenders(RaceBounds bounds) => bounds.Candidates.Concat(bounds.OpenRivals());

    private bool HasReached(SelectionState state, int system, double information) =>
        state[system].N * _share * (1 - _share) >= information;

    private bool JumpsAtQuantile(SelectionState state, int system, double information)
    {
        var numbers = state.SampleStatistics(system);
        return !numbers.IsEmpty && numbers[WidestStepAt] > Problem.Delta && HasReached(state, system, information);
    }
}
