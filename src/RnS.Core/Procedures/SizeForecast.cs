using RnS.Statistics;

namespace RnS.Procedures;

/// <summary>The expected cost of a rule that takes (hσ/δ)² replications of a system, after a first stage.</summary>
internal readonly record struct SizeForecast(double H, double Delta, long FirstStage)
{
    /// <summary>
    /// The replications of one system. One with no variance runs until it is believed to be constant.
    /// </summary>
    public double OfSystem(double variance)
    {
        var size = variance > 0 ? Order.Size(Math.Pow(H * Math.Sqrt(variance) / Delta, 2)) : Summary.ConstantAfter;
        return Math.Max(FirstStage, size);
    }

    /// <summary>The replications of all systems, if each is sized by its own variance.</summary>
    public double OfAll(CostScenario scenario)
    {
        var total = 0.0;
        foreach (var group in scenario.Groups)
        {
            total += group.Count * OfSystem(group.Variance);
        }

        return total;
    }
}
