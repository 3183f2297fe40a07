using RnS.Engine;
using RnS.Modelling;
using RnS.Models.Distributions;
using RnS.Models.Reliability;
using static System.FormattableString;

namespace RnS.Testing.Reproductions;

/// <summary>Mean replications for each system, to within a tenth. The last system is the best, by δ.</summary>
internal sealed class LeeNelson() : Reproduction("lee-nelson", "Lee and Nelson, Tables 1, 3 to 6, A.1 and A.3")
{
    private const double Delta = 0.1;

    /// <summary>
    /// The copula that gives a normal and an exponential output a correlation of 0.9: they reach 0.9032 at most.
    /// </summary>
    private const double OutputCopula = 0.9 / 0.903197;

    private static readonly SelectionOptions Independent = new()
    {
        Goal = Goal.Maximize,
        Delta = Delta,
        Seed = 1,
        Procedure = "bootstrap",
    };
    private static readonly SelectionOptions Common = Independent with { CommonRandomNumbers = true };

    public override IEnumerable<Figure> Figures(bool quick) =>
        from row in quick ? CheapRows() : CheapRows().Concat(OtherRows())
        let sizes = Enumerable
            .Range(0, quick ? 12 : 40)
            .AsParallel()
            .AsOrdered()
            .Select(trial => (double)PlainLoop.Run(row.Study, trial).State.Replications / row.Study.Problem.K)
        select Figure.OfMean(row.Item, row.Published, sizes, 0.1 * row.Published) with
        {
            Discrepancy = row.Discrepancy,
        };

    private static IEnumerable<Row> CheapRows()
    {
        yield return Table5("bootstrap", "normal", 50, 2042);
        yield return Table5("rinott", "normal", 50, 1364);

        // Rounding each size up adds less than one replication, and the six digits of h leave less than another.
        var byRinottsRule = new Discrepancy(
            Expected: 3.68676 * 3.68676 * 13 / (Delta * Delta),
            Tolerance: 2,
            "Rinott's rule gives h² × 13/δ² = 17,670, with h = 3.687 and a mean variance of 13. "
                + "The published run took too few, and so reports only 0.33 correct."
        );
        yield return new(
            "Table 5, rinott, mixed, first stage 50",
            12619,
            Mixed(From(50) with { Procedure = "rinott" }, 10),
            byRinottsRule
        );
        yield return new("Table 3, k = 2, mean 1", 240, SharedSummand(2, 1));
        yield return new("Table 3, k = 10, mean 1", 482, SharedSummand(10, 1));
        yield return new("Table A.3, k = 2, mean 1", 1729, Slippage(Independent, 2, "negative-binomial", 1));
    }

    private static IEnumerable<Row> OtherRows()
    {
        yield return new("Table A.3, k = 10, mean 1", 4064, Slippage(Independent, 10, "negative-binomial", 1));
        yield return Table5("bootstrap", "normal", 5, 2030);
        yield return Table5("bootstrap", "normal", 10, 2029);
        yield return Table5("bootstrap", "poisson", 5, 10129);
        yield return Table5("bootstrap", "poisson", 10, 10183);
        yield return Table5("bootstrap", "poisson", 50, 10130);
        yield return Table5("rinott", "normal", 5, 3494);
        yield return Table5("rinott", "normal", 10, 1835);
        yield return Table5("rinott", "poisson", 5, 17558);
        yield return Table5("rinott", "poisson", 10, 9280);
        yield return Table5("rinott", "poisson", 50, 6714);
        foreach (var (firstStage, published) in new[] { (50, 6131), (100, 5992), (200, 6027) })
        {
            var systems = Enumerable
                .Range(0, 4)
                .Select(i => new SimulatedSystem(Invariant($"s{i}"), ("repair_rate", i == 3 ? 20.0 : 19.0)));
            yield return new(
                Invariant($"Table 6, first stage {firstStage}"),
                published,
                new(From(firstStage) with { Delta = 1 }, systems, new TimeToFailureModel())
            );
        }

        var quantile = Common with { Measure = Measure.Quantile(0.8) };
        yield return new("Table A.1, k = 2", 10306, Mixed(Independent, 2));
        yield return new("Table A.1, k = 10", 37510, Mixed(Independent, 10));
        yield return new("Table 1, k = 2, outputs correlated 0.9", 7186, Mixed(Common, 2, OutputCopula));
        yield return new("Table 1, k = 2, copula 0.9", 7186, Mixed(Common, 2));
        yield return new("Table 1, k = 10, copula 0.9", 9974, Mixed(Common, 10));
        yield return new("Table 4, k = 2, outputs correlated 0.9", 16936, Mixed(quantile, 2, OutputCopula));
        yield return new("Table 4, k = 2, copula 0.9", 16936, Mixed(quantile, 2));
        yield return new("Table 4, k = 10, copula 0.9", 30454, Mixed(quantile, 10));
    }

    private static SelectionOptions From(int firstStage) => Independent.Using("bootstrap", ("first_stage", firstStage));

    private static Row Table5(string procedure, string family, int firstStage, double published) =>
        new(
            Invariant($"Table 5, {procedure}, {family}, first stage {firstStage}"),
            published,
            Slippage(From(firstStage) with { Procedure = procedure }, 10, family, 5)
        );

    private static double Lead(int system, int k) => system == k - 1 ? Delta : 0;

    private static SimulatedSystem Member(int i, string family, double mean) =>
        family switch
        {
            "normal" => new(Invariant($"s{i}"), ("family", family), ("mean", mean), ("sd", 1.0)),
            "negative-binomial" => new(Invariant($"s{i}"), ("family", family), ("mean", mean), ("p", 0.5)),
            _ => new(Invariant($"s{i}"), ("family", family), ("mean", mean)),
        };

    private static Study Slippage(SelectionOptions options, int k, string family, double mean) =>
        new(options, Enumerable.Range(0, k).Select(i => Member(i, family, mean + Lead(i, k))), new DistributionModel());

    /// <summary>
    /// Half exponential and half normal, the best among the normal. An exponential matches the measure of a normal with
    /// mean 5.
    /// </summary>
    private static Study Mixed(SelectionOptions options, int k, double copula = 0.9)
    {
        const double NormalQuantileAt80Percent = 0.841621;
        var exponentialMean = options.Measure.IsMean ? 5 : (5 + NormalQuantileAt80Percent) / Math.Log(5);
        var systems = Enumerable
            .Range(0, k)
            .Select(i => i < k / 2 ? Member(i, "exponential", exponentialMean) : Member(i, "normal", 5 + Lead(i, k)));
        return new(options, systems, new DistributionModel(copula));
    }

    /// <summary>
    /// Negative binomial outputs that share a summand with nine tenths of the mean. Each system takes its own place in
    /// the common stream.
    /// </summary>
    private static Study SharedSummand(int k, double mean) => Synthetic.Study(Common, k, (i, random) =>
        {
            var shared = NegativeBinomial(0.9 * mean, random.NextDouble());
            for (var earlier = 0; earlier < i; earlier++)
            {
                random.NextDouble();
            }

            return shared + NegativeBinomial((0.1 * mean) + Lead(i, k), random.NextDouble());
        });

    /// <summary>By inversion, for p = 1/2 and a real number of successes.</summary>
    private static int NegativeBinomial(double successes, double uniform)
    {
        var count = 0;
        for (var mass = Math.Pow(0.5, successes); uniform > mass && mass > 0; count++)
        {
            uniform -= mass;
            mass *= (count + successes) / (2 * (count + 1));
        }

        return count;
    }

    private sealed record Row(string Item, double Published, Study Study, Discrepancy? Discrepancy = null);
}
