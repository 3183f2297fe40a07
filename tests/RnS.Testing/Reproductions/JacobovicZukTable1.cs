using RnS.Procedures.Normal;
using RnS.Statistics.Constants;
using static System.FormattableString;

namespace RnS.Testing.Reproductions;

/// <summary>
/// The relative error of Theorem 3.1's sample size, with s = round(√k/2), C = 1/2 and ln k in the approximation.
/// </summary>
internal sealed class JacobovicZukTable1() : Reproduction("jacobovic-zuk-1", "Jacobovic and Zuk, Table 1")
{
    private static readonly double[] Confidences = [0.5, 0.9, 0.95, 0.99];

    private static readonly (int K, double[] Errors)[] Rows =
    [
        (10, [2.487, 0.219, -0.030, -0.336]),
        (100, [1.055, 0.219, 0.064, -0.167]),
        (1_000, [0.637, 0.175, 0.069, -0.105]),
        (10_000, [0.461, 0.149, 0.069, -0.071]),
        (100_000, [0.367, 0.132, 0.067, -0.049]),
        (1_000_000, [0.305, 0.118, 0.064, -0.035]),
        (10_000_000, [0.261, 0.107, 0.061, -0.025]),
    ];

    /// <summary>
    /// Our errors at k = 10,000 and s = 50, to six decimals, from a separate quadrature of Bechhofer's integral.
    /// </summary>
    private static readonly double[] ErrorsAtTopOf50 = [0.464427, 0.150472, 0.070052, -0.069467];

    public override IEnumerable<Figure> Figures(bool quick)
    {
        const string Reason =
            "The paper does not say how it rounds s. This row fits s = 51, shown below, so it was probably rounded up.";

        foreach (var (k, published) in Rows)
        {
            var top = (int)Math.Round(Math.Sqrt(k) / 2);
            if (top == 50)
            {
                foreach (var (figure, expected) in Row(k, top, published).Zip(ErrorsAtTopOf50))
                {
                    yield return figure with
                    {
                        Discrepancy = new(expected, Tolerance: 1e-6, Reason),
                    };
                }

                top++;
            }

            foreach (var figure in Row(k, top, published))
            {
                yield return figure;
            }
        }
    }

    private static IEnumerable<Figure> Row(int k, int top, double[] published)
    {
        foreach (var (confidence, error) in Confidences.Zip(published))
        {
            var ratio = Asymptotics.BechhoferAtExponent(k, 0.5) / NormalConstants.Bechhofer(k, top, 1 - confidence);
            yield return new(Invariant($"k = {k:N0}, s = {top}, p = {confidence}"), error, (ratio * ratio) - 1, 0.001);
        }
    }
}
