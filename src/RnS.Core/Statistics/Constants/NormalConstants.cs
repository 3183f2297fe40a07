namespace RnS.Statistics.Constants;

/// <summary>Constants that depend on the extremes of independent standard normals.</summary>
internal static class NormalConstants
{
    /// <summary>Bechhofer's h for the top s of k: ∫Φ^(k−s)(h − t) sΦ^(s−1)(t)φ(t)dt = 1 − α.</summary>
    public static double Bechhofer(int systems, int top, double alpha)
    {
        var largest = Largest(top);
        return CriticalValue.Solve(
            h => largest.Sum(node => node.Weight * Tails.AnyOf(Tails.Normal(h - node.T), systems - top)),
            alpha
        );
    }

    /// <summary>The h that the range of k standard normals exceeds with chance α.</summary>
    public static double Range(int systems, double alpha)
    {
        // Given that the largest is t, each of the others is below t − h with chance Φ(t − h)/Φ(t).
        var largest = Largest(systems);
        return CriticalValue.Solve(
            h => largest.Sum(node => node.Weight * Tails.AnyOf(Tails.Normal(h - node.T) / node.Below, systems - 1)),
            alpha
        );
    }

    /// <summary>
    /// The law of the largest of n normals, for the trapezoid rule, which converges geometrically on such integrands.
    /// The step is a quarter of that law's scale at n = 10⁷.
    /// </summary>
    private static (double T, double Below, double Weight)[] Largest(int n)
    {
        // The nodes run from t = −10 to t = 12.
        const double Step = 0.04;
        const int FirstNode = -250;
        const int LastNode = 300;
        const double NegligibleWeight = 1e-30;

        List<(double, double, double)> nodes = [];
        for (var i = FirstNode; i <= LastNode; i++)
        {
            var t = i * Step;
            var weight = Step * n * Math.Exp(((n - 1) * Tails.LogNormal(-t)) + Tails.LogNormalDensity(t));
            if (weight > NegligibleWeight)
            {
                nodes.Add((t, Tails.Normal(-t), weight));
            }
        }

        return [.. nodes];
    }
}
