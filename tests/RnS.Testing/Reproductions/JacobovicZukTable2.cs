using RnS.Procedures.Normal;
using RnS.Statistics.Constants;
using static System.FormattableString;

namespace RnS.Testing.Reproductions;

/// <summary>
/// The relative errors of the constants of Theorems 4.1 and 4.2, with ν = 10. The paper's k counts rivals.
/// </summary>
internal sealed class JacobovicZukTable2() : Reproduction("jacobovic-zuk-2", "Jacobovic and Zuk, Table 2")
{
    private const int FirstStage = 11;

    private static readonly (bool IsRinott, double P)[] Columns =
    [
        (false, 0.5),
        (true, 0.5),
        (false, 0.95),
        (true, 0.95),
    ];

    private static readonly (int Rivals, double[] Errors)[] Rows =
    [
        (10, [0.975, 0.537, 0.079, 0.084]),
        (100, [0.375, 0.107, 0.009, -0.010]),
        (1_000, [0.186, -0.003, -0.012, -0.034]),
        (10_000, [0.101, -0.033, -0.016, -0.032]),
        (100_000, [0.056, -0.033, -0.014, -0.022]),
        (1_000_000, [0.032, -0.023, -0.010, -0.013]),
        (10_000_000, [0.018, -0.014, -0.007, -0.008]),
    ];

    public override IEnumerable<Figure> Figures(bool quick) =>
        from row in Rows
        from cell in Columns.Zip(row.Errors)
        let k = row.Rivals + 1
        let p = cell.First.P
        let ratio = cell.First.IsRinott
            ? Asymptotics.Rinott(k, FirstStage, p) / StudentConstants.RinottSimple(k, FirstStage, 1 - p)
            : Asymptotics.DudewiczDalal(k, FirstStage, p) / StudentConstants.DudewiczDalal(k, FirstStage, 1 - p)
        select new Figure(
            Invariant($"{(cell.First.IsRinott ? "Rinott" : "Dudewicz-Dalal")}, k = {row.Rivals:N0}, p = {p}"),
            cell.Second,
            ratio - 1,
            0.001
        );
}
