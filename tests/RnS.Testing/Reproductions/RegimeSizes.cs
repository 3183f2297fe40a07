using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using RnS.Procedures.Regimes;

namespace RnS.Testing.Reproductions;

/// <summary>
/// The sizes of <c>single-stage</c> in the three regimes, and its error rate at each: exactly, and by running it.
/// </summary>
internal sealed class RegimeSizes() : Reproduction("regimes", "Dong and Zhu, Tables 1 and 2")
{
    public override IEnumerable<Figure> Figures(bool quick)
    {
        var trials = quick ? 3000 : 20_000;

        // One gamma sum beats another as often as a beta variable is small.
        var exponential = new Table(
            "Exponential",
            [Known.Of("exponential", 1), Known.Of("exponential", 1 / 1.1)],
            1 - (1 / 1.1),
            0.95,
            n => SpecialFunctions.BetaRegularized(n, n, 1 / 2.1)
        );
        var bernoulli = new Table(
            "Constant and Bernoulli",
            [Known.Of("constant", 0.008), Known.Of("bernoulli", 0.001)],
            0.007,
            0.99,
            n => 1 - Binomial.CDF(0.001, n, Math.Floor(0.008 * n))
        );
        return new (Table Table, string Regime, int Size, double Error)[]
        {
            (exponential, "clt", 598, 0.0497),
            (exponential, "large", 1320, 0.0072),
            (exponential, "moderate", 1325, 0.0071),
            (bernoulli, "clt", 111, 0.1057),
            (bernoulli, "large", 477, 0.0015),
            (bernoulli, "moderate", 188, 0.0156),
        }.SelectMany(row => row.Table.Figures(row.Regime, row.Size, row.Error, trials));
    }

    private sealed record Table(
        string Name,
        (string, object)[][] Systems,
        double Delta,
        double Confidence,
        Func<int, double> ExactError
    )
    {
        public IEnumerable<Figure> Figures(string regime, int publishedSize, double publishedError, int trials)
        {
            var study = Known.Study(
                Known.Options("single-stage", $"regime={regime} allocation=equal") with
                {
                    Delta = Delta,
                    Confidence = Confidence,
                },
                Systems
            );
            var size = (int)SingleStage.Sizes(study.Problem)[0];

            // The paper's rates are from a million trials, to four decimals.
            var tolerance = Figure.NoiseOfRate(publishedError, 1_000_000) + 0.00005;
            yield return new($"{Name}, {regime}: n", publishedSize, size, 0);
            yield return new($"{Name}, {regime}: exact error rate", publishedError, ExactError(size), tolerance);
            yield return Figure.OfRate(
                $"{Name}, {regime}: error rate in {trials} trials",
                publishedError,
                Trials.Run(study, trials, i => i == 0),
                tolerance,
                catches: 2 * Math.Max(publishedError, 1 - Confidence)
            );
        }
    }
}
