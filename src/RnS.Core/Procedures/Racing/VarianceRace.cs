using RnS.Statistics;
using RnS.Streams;

namespace RnS.Procedures.Racing;

/// <summary>
/// The race on variances. Each system turns its values into squared deviations whose mean is the variance, and returns
/// their summary. Those are raced as any skewed output is.
/// </summary>
internal sealed class VarianceRace(Problem problem) : MeanRace(problem, problem.Alpha, RangeOfSquares(problem))
{
    /// <summary>Beyond this size, the third moment of an output's square would overflow.</summary>
    public const double MostOutput = 1e45;

    /// <summary>A rival cannot stop by itself here, so its steps are shorter than for a mean.</summary>
    private const double RivalGrowth = 1.3;
    private const long LeastStep = 20;

    public override SampleStorage Samples => SampleStorage.System;

    public override double LargestOutput => MostOutput;

    protected override long DefaultFirstStage => Bounds.ReachRule.EarlyCount + 1;

    public override double Estimate(SelectionState state, int system) => Problem.Sign * state[system].Variance;

    public override double[] SampleStatistics(
        ReadOnlySpan<double> samples,
        ReadOnlySpan<double> roundParameters,
        in StreamFamily streams
    )
    {
        var squares = Problem.IsExact() ? OfDisjointPairs(samples) : OfRunningDeviations(samples);
        return squares.ToNumbers();
    }

    /// <summary>The scenario describes squared deviations, and exact bounds get one of those from two values.</summary>
    public override double Forecast(CostScenario scenario) => (Problem.IsExact() ? 2 : 1) * base.Forecast(scenario);

    protected override Summary Sample(SelectionState state, int system)
    {
        var numbers = state.SampleStatistics(system);
        return numbers.IsEmpty ? default : Summary.FromNumbers(numbers);
    }

    protected override Order RivalOrder(int system, SelectionState state) =>
        new(system, Math.Max(Grow(state[system].N, RivalGrowth), state[system].N + LeastStep));

    private static (double Low, double High)? RangeOfSquares(Problem problem)
    {
        if (problem.Range is not var (low, high))
        {
            return null;
        }

        var largest = (high - low) * (high - low) / 2;
        return problem.Sign > 0 ? (0, largest) : (-largest, 0);
    }

    /// <summary>Half the squared differences of disjoint pairs. They are independent, as exact bounds need.</summary>
    private Summary OfDisjointPairs(ReadOnlySpan<double> samples)
    {
        var squares = default(Summary);
        for (var i = 1; i < samples.Length; i += 2)
        {
            var difference = samples[i] - samples[i - 1];
            squares = squares.Add(Problem.Sign * difference * difference / 2);
        }

        return squares;
    }

    /// <summary>
    /// What each value adds to M₂ (Helmert's transformation). Their mean is the sample variance. They are twice as many
    /// as disjoint pairs give, and independent for normal outputs.
    /// </summary>
    private Summary OfRunningDeviations(ReadOnlySpan<double> samples)
    {
        var squares = default(Summary);
        var mean = samples.IsEmpty ? 0 : samples[0];
        for (var i = 1; i < samples.Length; i++)
        {
            var deviation = samples[i] - mean;
            squares = squares.Add(Problem.Sign * deviation * deviation * i / (i + 1));
            mean += deviation / (i + 1);
        }

        return squares;
    }
}
