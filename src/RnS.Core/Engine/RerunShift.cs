using RnS.Statistics;

namespace RnS.Engine;

/// <summary>How far the mean of a system's values, when it is simulated alone, lies from its mean in the run.</summary>
internal sealed class RerunShift(Summary run, double[] alone, double? delta)
{
    /// <summary>The bound is for the worst distribution and for endless runs, so false alarms are far rarer.</summary>
    private const double FalseAlarmChance = 1e-3;

    /// <summary>A shift of this many standard errors is worth more replications.</summary>
    private const double SuspectErrors = 1.5;

    /// <summary>Another system's shift counts as opposite from this share of the first one's size.</summary>
    private const double LeastOppositeShare = 0.25;

    public double Size { get; } = alone.Average() - run.Mean;

    public bool IsSuspect => Matters && Math.Abs(Size) > SuspectErrors * run.Sd / Math.Sqrt(alone.Length);

    /// <summary>Whether the values lie outside the ordinary noise of the run.</summary>
    public bool IsFar => Math.Abs(Size) > Extreme.OrdinarySds * run.Sd;

    /// <summary>Two systems that each move by half of delta can change the answer.</summary>
    private bool Matters => run.M2 == 0 || Math.Abs(Size) > (delta ?? 0) / 2;

    /// <summary>Whether the two move apart or together. Timings that all gain from an idle machine do not.</summary>
    public bool Opposes(RerunShift other) => -Size / other.Size > LeastOppositeShare;

    /// <summary>
    /// Whether the shift matters and is beyond chance, for outputs of any distribution. Without a fault, the values
    /// are a random subset of all the system's values, whose variance and extremes are known. Hoeffding (1963),
    /// theorems 3 and 4, bounds the mean of such a subset.
    /// </summary>
    /// <param name="systems">Among how many the system leads, perhaps through luck that then does not repeat.</param>
    public bool IsProved(int systems)
    {
        var all = alone.Aggregate(run, (summary, value) => summary.Add(value));
        if (!Matters || Size == 0 || all.M2 == 0)
        {
            return false;
        }

        var variance = all.M2 / all.N;
        var reach = Size > 0 ? all.High.Value - all.Mean : all.Low.Value + all.Mean;
        var excess = Math.Abs(alone.Average() - all.Mean);

        // The worst case has two values, of which the far one has chance p and would have to make up a share q.
        var p = variance / (variance + (reach * reach));
        var q = Math.Min(1, (variance + (reach * excess)) / (variance + (reach * reach)));
        var divergence = q * Math.Log(q / p);
        if (q < 1)
        {
            divergence += (1 - q) * Math.Log((1 - q) / (1 - p));
        }

        var chances = Size < 0 ? systems : 1;
        return alone.Length * divergence > Math.Log(chances / FalseAlarmChance);
    }
}
