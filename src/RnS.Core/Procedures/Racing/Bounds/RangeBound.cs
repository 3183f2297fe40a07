using RnS.Statistics;

namespace RnS.Procedures.Racing.Bounds;

/// <summary>The exact bound for values that never exceed <paramref name="highest"/>.</summary>
internal sealed class RangeBound(double level, double highest) : IMeanBound
{
    private readonly BettingBound _distanceBelow = new(level);

    public int LeastCount => 1;

    public double Upper(in Summary summary, double shownReach)
    {
        if (summary.N == 0)
        {
            return highest;
        }

        return highest - _distanceBelow.Lower(summary.N, highest - summary.Mean, summary.M2 / summary.N);
    }
}
