using RnS.Procedures.Normal;
using RnS.Statistics.Constants;
using static System.FormattableString;

namespace RnS.Testing.Reproductions;

/// <summary>The relative error of Theorem 3.1's sample size, with s = round(√k/2), C = 1/2 and ln k in the approximation.</summary>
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

    public override IEnumerable<Figure> Figures(bool quick) =>
        from row in Rows
        let rounded = (int)Math.Round(Math.Sqrt(row.K) / 2)
        from top in row.K == 10_000 ? [rounded, rounded + 1] : new[] { rounded }
        from cell in Confidences.Zip(row.Errors)
        let ratio = Asymptotics.BechhoferAtExponent(row.K, 0.5) / NormalConstants.Bechhofer(row.K, top, 1 - cell.First)
        select new Figure(
            Invariant($"k = {row.K:N0}, s = {top}, p = {cell.First}"),
            cell.Second,
            (ratio * ratio) - 1,
            0.001
        )
        {
            Explanation =
                top == 50
                    ? "The paper does not say how it rounds s. This row fits s = 51, shown below, so it was probably rounded up."
                    : null,
        };
}
