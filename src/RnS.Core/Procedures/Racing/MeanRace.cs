using System.Numerics;
using RnS.Procedures.Racing.Bounds;
using RnS.Statistics;

namespace RnS.Procedures.Racing;

/// <summary>The race on each system's own mean.</summary>
internal class MeanRace : Race
{
    private const int LeastFirstStage = 6;

    /// <summary>
    /// A rival stops by itself, so long steps cost few replications and save rounds. It grows by half, or triples while
    /// that adds no more than <see cref="MostEarlyStep"/>.
    /// </summary>
    private const double RivalGrowth = 1.5;
    private const long EarlyGrowth = 3;
    private const long MostEarlyStep = 50;

    /// <summary>
    /// A system looks at its bound 2⁵ times as its count doubles. More would cost more than it saves.
    /// </summary>
    private const int LookBits = 5;

    /// <summary>
    /// A system counts as level with the leader if its mean is within this many of its own standard deviations. Its
    /// larger noise is then not due to a larger scale, so what struck it may strike the leader just as hard.
    /// </summary>
    private const double LevelSds = 0.25;

    /// <summary>A jump of this many standard deviations and deltas costs the pick several times its floor.</summary>
    private const double CostlyJumpSds = 100;

    private readonly IMeanBound _upper;

    /// <summary>The upper bound of the negated values.</summary>
    private readonly IMeanBound _negatedUpper;

    /// <summary>The width of the range of the summarised values if the bounds are exact, and otherwise 0.</summary>
    private readonly double _width;

    public MeanRace(Problem problem)
        : this(problem, problem.Alpha, problem.Range) { }

    /// <param name="problem">The problem.</param>
    /// <param name="alpha">The part of α that these bounds may spend.</param>
    /// <param name="range">The range of the values that <see cref="Sample"/> summarises, if they have one.</param>
    protected MeanRace(Problem problem, double alpha, (double Low, double High)? range)
        : base(problem, problem.Floor())
    {
        var levels = RaceLevels.Of(problem, alpha);
        if (problem.IsExact() && range is var (low, high))
        {
            _upper = new RangeBound(levels.Upper, high);
            _negatedUpper = new RangeBound(levels.Lower, -low);
            _width = high - low;
            return;
        }

        // Most rivals close early, and a leader's bound matters late, so their priors differ.
        Reach = problem.AssumesNormal() ? null : ReachRule.For(problem, Floor);
        _upper = new NormalBound(new(levels.Upper, (1, 0.5), (100, 0.5)), Reach);
        _negatedUpper = new NormalBound(new(levels.Lower, (30, 0.3), (1000, 0.7)), Reach);
    }

    /// <summary>Null if the bounds leave no room for unseen values, as they are exact or outputs are normal.</summary>
    protected ReachRule? Reach { get; }

    protected override long DefaultFirstStage => Math.Max(LeastFirstStage, _upper.LeastCount);

    public override Assessment Assess(SelectionState state)
    {
        var assessment = base.Assess(state);
        var bounds = BoundsOf(state);
        return Explain(assessment, bounds.Gap, bounds, state);
    }

    /// <summary>
    /// The parameters are the bar and then pairs of numbers. A round from a checkpoint of format 1 has seven numbers
    /// that meant something else, so the count of the pairs comes last to tell it apart. Such a round runs in full.
    /// </summary>
    public override bool Stops(in Summary summary, ReadOnlySpan<double> roundParameters)
    {
        var isLook = BitOperations.TrailingZeroCount(summary.N) >= BitOperations.Log2((ulong)summary.N) - LookBits;
        if (!isLook || roundParameters.Length % 2 != 0)
        {
            return false;
        }

        return Upper(summary, roundParameters[1..^1]) <= roundParameters[0];
    }

    public override double Forecast(CostScenario scenario) =>
        RaceCost.OfSeparateBounds(this, Problem.Delta, scenario, ForecastLower, ForecastUpper);

    /// <summary>The summary of the values whose mean is the measure.</summary>
    protected virtual Summary Sample(SelectionState state, int system) => state[system];

    protected override void Update(RaceBounds bounds, SelectionState state)
    {
        if (Reach is not null)
        {
            CollectSurprises(bounds, state);
        }

        for (var i = 0; i < state.Count; i++)
        {
            // Exact bounds are dear to solve, and depend on their own sample alone.
            var sample = Sample(state, i);
            if (_width == 0)
            {
                bounds[i] = BoundsOf(sample, bounds);
            }
            else if (bounds.ComputedAt[i] != sample.N + 1)
            {
                bounds[i] = BoundsOf(sample, bounds);
                bounds.ComputedAt[i] = sample.N + 1;
            }
        }
    }

    protected override double LowerAt(long n, int system, RaceBounds bounds, SelectionState state)
    {
        var sample = Sample(state, system);
        if (sample.N == 0)
        {
            return double.NegativeInfinity;
        }

        var count = (long)(n * ((double)sample.N / state[system].N));
        return Lower(sample.ScaledTo(Math.Max(count, sample.N)), bounds.Losses);
    }

    protected override Order RivalOrder(int system, SelectionState state)
    {
        var n = state[system].N;
        var early = Math.Min(EarlyGrowth * n, n + MostEarlyStep);
        return new(system, Math.Max(Grow(n, RivalGrowth), early), MayStop: true);
    }

    protected override double[] RoundParameters(double bar, RaceBounds bounds) =>
        [bar, .. bounds.Gains, bounds.Gains.Length / 2];

    /// <summary>The reach towards the goal that evidence gives a sample.</summary>
    protected double ShownReach(in Summary sample, ReadOnlySpan<double> surprises) =>
        Reach is null ? 0 : ReachRule.Shown(sample, surprises);

    /// <summary>
    /// Adds what the guarantee assumes, and what it cannot exclude. The gap is negative for a clear lead.
    /// </summary>
    protected Assessment Explain(Assessment assessment, double gap, RaceBounds bounds, SelectionState state)
    {
        if (_width > 0)
        {
            return assessment with { Assumes = RaceAssumptions.Bounded };
        }

        var covered = Reach is null ? 0 : assessment.Selected.Min(pick => Covered(Sample(state, pick).Negated()));
        return assessment with
        {
            Assumes = Reach is null ? RaceAssumptions.Normal : null,
            Margin = new(Math.Max(0, Problem.Delta - gap), covered),
            Warnings = [.. RaceAssumptions.Warnings(Problem, state)],
            Jump = Reach is null ? null : CostlyJump(assessment.Selected[0], bounds, state),
        };

        double Covered(Summary losses) => (Extreme.OrdinarySds * losses.Sd) + ShownReach(losses, bounds.Losses);
    }

    /// <summary>
    /// The largest loss of another system, if the leader has had to allow for far more than its own noise.
    /// </summary>
    private ShownJump? CostlyJump(int leader, RaceBounds bounds, SelectionState state)
    {
        var own = Sample(state, leader).Negated();
        var allowed = Surprises.Largest(bounds.Losses, own.Sd);
        var isCostly = allowed > CostlyJumpSds * Math.Max(own.Sd, Problem.Delta);
        if (!isCostly || own.N == 0 || Problem.Options.Measure.Kind != MeasureKind.Mean)
        {
            return null;
        }

        double SizeOf(int system) => Surprises.Of(state[system].Negated()).Size;
        var source = Ranking.Largest(state.Count, 1, SizeOf)[0];
        return SizeOf(source) >= allowed ? new(source, SizeOf(source)) : null;
    }

    private double ForecastUpper(SystemGroup group, long n) => Upper(RaceCost.SampleOf(group, n), []);

    private double ForecastLower(SystemGroup group, long n) => Lower(RaceCost.SampleOf(group, n), []);

    private double Upper(in Summary sample, ReadOnlySpan<double> gains) =>
        _upper.Upper(sample, ShownReach(sample, gains));

    private double Lower(in Summary sample, ReadOnlySpan<double> losses)
    {
        var negated = sample.Negated();
        return -_negatedUpper.Upper(negated, ShownReach(negated, losses));
    }

    private SystemBounds BoundsOf(in Summary sample, RaceBounds bounds)
    {
        if (sample.N == 0)
        {
            return SystemBounds.Unknown with { Lower = Lower(sample, []), Upper = Upper(sample, []) };
        }

        // Room for a jump of R adds about 3R/n to a bound, as much as a standard deviation of R/√n would.
        var negated = sample.Negated();
        var up = ShownReach(sample, bounds.Gains);
        var down = ShownReach(negated, bounds.Losses);
        var jump = Math.Max(_width / 2, Math.Max(up, down));
        var spread = Math.Sqrt(sample.Variance + (jump * jump / sample.N));
        return new(sample.Mean, spread, -_negatedUpper.Upper(negated, down), _upper.Upper(sample, up));
    }

    private void CollectSurprises(RaceBounds bounds, SelectionState state)
    {
        var leading = double.NegativeInfinity;
        var traits = Traits.None;
        for (var i = 0; i < state.Count; i++)
        {
            var sample = Sample(state, i);
            if (sample.N > 1)
            {
                leading = Math.Max(leading, sample.Mean - (2 * sample.Sd / Math.Sqrt(sample.N)));
            }

            traits |= state[i].Traits;
        }

        var gains = new Surprises(Problem.Delta);
        var losses = new Surprises(Problem.Delta);
        for (var i = 0; i < state.Count; i++)
        {
            var sample = Sample(state, i);
            gains.AddFrom(sample);
            losses.AddFrom(sample.Negated(), appliesInFull: sample.Mean + (LevelSds * sample.Sd) >= leading);
        }

        // Outputs that were all 0 or 1 may jump by 1 in any system, even if none has yet.
        if (traits.AreBinary())
        {
            gains.Add(1, double.PositiveInfinity);
            losses.Add(1, double.PositiveInfinity);
        }

        bounds.Gains = gains.ToPairs();
        bounds.Losses = losses.ToPairs();
    }
}
