using RnS.Reports.Analysis;
using RnS.Testing;

namespace RnS.Reports.Tests.Analysis;

/// <summary>
/// Repeated seeded analyses of systems with one true mean, of which the first is the best by a hair. That is the least
/// favourable case. A claim is wrong if it rules the first out, which is also the only way for an interval to miss.
/// </summary>
internal sealed record AnalysisTrials(Trials Withdrawn, Trials Wrong)
{
    private const double Alpha = 0.05;

    /// <summary>Each family draws a value with mean 0 for a system's number. Larger is better.</summary>
    private static readonly Dictionary<string, Func<int, Random, double>> Families = new()
    {
        ["normal"] = (i, random) => (1 + (i % 3)) * Synthetic.Normal(random),
        ["exponential cost"] = (_, random) => -Exponential(random),
        ["exponential gain"] = (_, random) => Exponential(random),
        ["mild cost"] = (_, random) => -LogNormal(random, 0.25),
        ["lognormal cost"] = (_, random) => -LogNormal(random, 1),
        ["lognormal gain"] = (_, random) => LogNormal(random, 1),
        ["shared penalty"] = (_, random) => Penalised(random, 0.05),
        ["shared rare penalty"] = (_, random) => Penalised(random, 0.01),
        ["coin"] = (_, random) => random.NextDouble() < 0.2 ? -0.8 : 0.2,
        ["skewed rivals"] = (i, random) => i == 0 ? 0.2 * Synthetic.Normal(random) : -Exponential(random),
        ["skewed best"] = (i, random) => i == 0 ? Exponential(random) : 0.2 * Synthetic.Normal(random),
        ["risky rival"] = (i, random) => i == 1 ? Penalised(random, 0.05) : Synthetic.Normal(random),
    };

    public static IEnumerable<string> FamilyNames => Families.Keys;

    /// <param name="family">The law of the results.</param>
    /// <param name="k">The number of systems.</param>
    /// <param name="n">The replications of each.</param>
    /// <param name="paired">Whether the analysis is paired.</param>
    /// <param name="count">The number of analyses.</param>
    /// <param name="common">The standard deviation of a normal term that all systems share in a replication.</param>
    public static AnalysisTrials Run(string family, int k, int n, bool paired, int count, double common = 0)
    {
        var random = new Random(1);
        var draw = Families[family];
        var withdrawn = 0;
        var wrong = 0;
        for (var trial = 0; trial < count; trial++)
        {
            var samples = Enumerable.Range(0, k).Select(i => new SystemSample($"s{i}", n)).ToArray();
            for (var replication = 0; replication < n; replication++)
            {
                var shared = common * Synthetic.Normal(random);
                for (var i = 0; i < k; i++)
                {
                    samples[i].Add(replication, shared + draw(i, random));
                }
            }

            var assumptions = new Assumptions(samples, null, paired, new([]));
            if (assumptions.Withdrawn is not null)
            {
                withdrawn++;
            }
            else if (!Analyzer.Method(samples, paired, Alpha, assumptions.Skews).Compare()[0].IsPossibleBest)
            {
                wrong++;
            }
        }

        return new(new(count, withdrawn, n), new(count, wrong, n));
    }

    private static double Exponential(Random random) => -Math.Log(1 - random.NextDouble()) - 1;

    private static double LogNormal(Random random, double sigma) =>
        Math.Exp(sigma * Synthetic.Normal(random)) - Math.Exp(sigma * sigma / 2);

    private static double Penalised(Random random, double chance) =>
        Synthetic.Normal(random) + (200 * (chance - (random.NextDouble() < chance ? 1 : 0)));
}
