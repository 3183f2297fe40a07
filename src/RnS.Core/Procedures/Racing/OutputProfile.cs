using RnS.Statistics;

namespace RnS.Procedures.Racing;

/// <summary>
/// What all the outputs so far say of their kind, which decides the bounds and their guards. Normal bounds fail
/// when rare, large values have not yet shown in a system's own sample, but the other systems' samples betray them.
/// </summary>
/// <param name="Low">The least possible value, if outputs are bounded.</param>
/// <param name="Width">The width of their range, or 0 if they are not.</param>
/// <param name="Skewness">The systems' average sample skewness, in the direction of the goal.</param>
/// <param name="Rise">The largest M₃/M₂ of any system: for a rare upward jump, its size.</param>
/// <param name="Fall">The same for downward jumps.</param>
/// <param name="ConstantAfter">How many identical values make a system constant.</param>
internal readonly record struct OutputProfile(
    double Low,
    double Width,
    double Skewness,
    double Rise,
    double Fall,
    long ConstantAfter
)
{
    private const double WarmUpPerSkewness = 15,
        MostWarmUp = 100;
    private const double MostIdentical = 100_000;

    public bool IsBounded => Width > 0;

    /// <summary>The count below which skew towards the goal makes an upper bound suspect.</summary>
    public long WarmUp => Skewness > 0 ? (long)Math.Min(MostWarmUp, WarmUpPerSkewness * Skewness * Skewness) : 0;

    /// <summary>The shape of the negated outputs.</summary>
    public OutputProfile Mirrored => new(-Low - Width, Width, -Skewness, Fall, Rise, ConstantAfter);

    public static OutputProfile Of(SelectionState state, Problem problem)
    {
        if (problem.Range is var (low, high))
        {
            return new(low, high - low, 0, 0, 0, 0);
        }

        var (seen, skewness, varied, rise, fall) = (Traits.None, 0.0, 0, 0.0, 0.0);
        foreach (ref readonly var summary in state.Summaries)
        {
            seen |= summary.Traits;
            if (summary.M2 > 0)
            {
                var jump = summary.M3 / summary.M2;
                (skewness, varied, rise, fall) = (
                    skewness + summary.Skewness,
                    varied + 1,
                    Math.Max(rise, jump),
                    Math.Max(fall, -jump)
                );
            }
        }

        return (seen & ~Traits.Irreproducible) switch
        {
            // That the others are 0 or 1 says little of a system that has not varied yet: its next value may be anything.
            Traits.Zero | Traits.One => new(0, 1, 0, 0, 0, Summary.ConstantAfter),
            Traits.Zero | Traits.MinusOne => new(-1, 1, 0, 0, 0, Summary.ConstantAfter),
            Traits.Zero or Traits.One or Traits.MinusOne => Eventless(problem),
            _ => new(0, 0, varied > 0 ? skewness / varied : 0, rise, fall, Summary.ConstantAfter),
        };
    }

    public static OutputProfile Read(ReadOnlySpan<double> numbers) =>
        new(numbers[0], numbers[1], numbers[2], numbers[3], numbers[4], (long)numbers[5]);

    public double[] ToNumbers() => [Low, Width, Skewness, Rise, Fall, ConstantAfter];

    /// <summary>The standard deviation that the width of a system's bounds follows.</summary>
    public double Spread(in Summary summary)
    {
        if (!IsBounded)
        {
            return summary.M2 > 0 || summary.N == 0 ? summary.Sd : Math.Max(Rise, Fall) / Math.Sqrt(summary.N);
        }

        var share = ((summary.N * Math.Clamp((summary.Mean - Low) / Width, 0, 1)) + 0.5) / (summary.N + 1);
        return Width * Math.Sqrt(share * (1 - share));
    }

    /// <summary>
    /// Nothing but zeros, or ones, may be a rare event: wait until one of probability delta would all but surely have shown. The gap
    /// then allows for a jump of 1, half each way, and not for less unless delta is so small that waiting had to be cut short.
    /// </summary>
    private static OutputProfile Eventless(Problem problem)
    {
        var wanted = Math.Log(100 / problem.Alpha) / problem.Delta;
        var jump = Math.Min(1, MostIdentical / wanted) / 2;
        return new(0, 0, 0, jump, jump, (long)Math.Clamp(wanted, Summary.ConstantAfter, MostIdentical));
    }
}
