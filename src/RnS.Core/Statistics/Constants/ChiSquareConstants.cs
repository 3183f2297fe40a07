using MathNet.Numerics;

namespace RnS.Statistics.Constants;

/// <summary>
/// Constants that average over first-stage variances, which are chi-square with ν = n₀ − 1 degrees of freedom.
/// </summary>
internal static class ChiSquareConstants
{
    /// <summary>Rinott's h: E_y[(E_x Φ(h/√(ν(1/x + 1/y))))^(k−1)] = 1 − α.</summary>
    public static double Rinott(int systems, int firstStage, double alpha)
    {
        double nu = firstStage - 1;
        var nodes = Nodes(nu, alpha / systems);
        var beaten = new double[nodes.Length];
        double Error(double h)
        {
            Array.Clear(beaten);
            for (var i = 0; i < nodes.Length; i++)
            {
                for (var j = 0; j <= i; j++)
                {
                    var tail = Tails.Normal(h * Math.Sqrt(nodes[i].X * nodes[j].X / (nu * (nodes[i].X + nodes[j].X))));
                    beaten[i] += nodes[j].Weight * tail;
                    beaten[j] += j < i ? nodes[i].Weight * tail : 0;
                }
            }

            return nodes.Select((node, i) => node.Weight * Tails.AnyOf(beaten[i], systems - 1)).Sum();
        }

        return CriticalValue.Solve(Error, alpha);
    }

    /// <summary>
    /// The η of Ni, Ciocan, Henderson and Hunter: ∫4Φ(−η√x) f(x)(1 − F(x))dx = 1 − (1 − α)^(1/(k−1)).
    /// </summary>
    public static double GspEta(int systems, int firstStage, double alpha)
    {
        double nu = firstStage - 1;
        var each = Tails.EachOf(alpha, systems - 1);
        var nodes = Array.ConvertAll(Nodes(nu, each), node =>
            (
                Root: Math.Sqrt(node.X),
                Weight: 4 * node.Weight * SpecialFunctions.GammaUpperRegularized(nu / 2, node.X / 2)
            )
        );
        return CriticalValue.Solve(eta => nodes.Sum(node => node.Weight * Tails.Normal(eta * node.Root)), each);
    }

    /// <summary>
    /// The chi-square law at points equally spaced in u = ln(x/ν), leaving out only what is negligible beside
    /// <paramref name="chance"/>. The density of u is proportional to exp(ν(u + 1 − eᵘ)/2).
    /// </summary>
    private static (double X, double Weight)[] Nodes(double nu, double chance)
    {
        const double StepInSds = 0.25;
        const double Negligible = 1e-9;

        var step = StepInSds * Math.Sqrt(2 / nu);
        IEnumerable<(double X, double Weight)> From(int first, int direction) =>
            Enumerable
                .Range(first, int.MaxValue - 1)
                .Select(i => direction * i * step)
                .Select(u => (X: nu * Math.Exp(u), Weight: Math.Exp(nu / 2 * (u + 1 - Math.Exp(u)))))
                .TakeWhile(node => node.Weight > Negligible * chance);
        (double X, double Weight)[] nodes = [.. From(0, 1), .. From(1, -1)];
        var total = nodes.Sum(node => node.Weight);
        return Array.ConvertAll(nodes, node => (node.X, node.Weight / total));
    }
}
