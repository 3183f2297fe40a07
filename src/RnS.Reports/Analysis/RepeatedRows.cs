using RnS.Experiments;
using RnS.Experiments.Tables;
using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>Explains why a replication of a system comes twice, by what tells its rows apart.</summary>
internal static class RepeatedRows
{
    private const int MaxRowsExamined = 10_000;
    private const int MaxColumnsSuggested = 8;

    /// <param name="layout">Of the table in which the repeat was found.</param>
    /// <param name="system">The system that has a replication twice.</param>
    /// <param name="clashing">Its rows with that replication; just one if another file has the other.</param>
    public static InvalidInputException Error(ColumnLayout layout, SystemSample system, IEnumerable<Row> clashing)
    {
        var sample = layout.Sample;
        var rows = clashing.Take(MaxRowsExamined).ToList();
        var what = $"The system {InputErrors.Quote(system.Name)}";
        if (layout.Replication is { } at)
        {
            what =
                $"Replication {InputErrors.Quote(rows[0][at])}"
                + (layout.IsWide ? "" : $" of {InputErrors.Quote(system.Name)}");
        }

        if (rows.Count == 1)
        {
            var pooling = layout.Replication is { } column
                ? $", or --ignore {sample.Argument(column)} if they hold different replications of the same ones"
                : "";
            return InputErrors.Fatal(
                sample.Table.Source,
                rows[0].Line,
                $"{what} is also in an earlier file. Pass --by-file if the files hold different systems{pooling}."
            );
        }

        return InputErrors.Fatal(
            sample.Table.Source,
            rows[1].Line,
            Invariant($"{what} is also on line {rows[0].Line}. {Advice(layout, rows)}")
        );
    }

    private static string Advice(ColumnLayout layout, List<Row> rows)
    {
        var sample = layout.Sample;
        var differing = Enumerable
            .Range(0, sample.Table.Columns.Count)
            .Except(layout.Summary?.Columns ?? layout.Values)
            .Where(column => rows.Any(row => row[column] != rows[0][column]))
            .ToList();

        // Ids and other results differ too, but they are of no use in --where. A setting's values come again.
        bool Recurs(int column) =>
            sample.Table.Rows().Take(MaxRowsExamined).Count(row => row[column] == rows[0][column]) > 1;
        var named = differing.FindAll(column => !sample.IsUnnamed(column) && !Labels.IsIdentifier(sample.Name(column)));
        List<int>[] byPreference =
        [
            [.. named.Take(MaxColumnsSuggested * MaxColumnsSuggested).Where(Recurs)],
            named.FindAll(column => !rows.Any(row => Numeral.IsFraction(row[column]))),
            named,
            differing,
        ];
        if (byPreference.FirstOrDefault(columns => columns.Count > 0) is not { } found)
        {
            return "No other column tells these rows apart: remove the repeats, or number the replications apart.";
        }

        // Of the steps of a run, the last is the one to compare.
        var apart = found.Take(MaxColumnsSuggested).ToList();
        var example = apart.Any(column => Labels.IsOneOf(sample.Name(column), "step")) ? rows[^1] : rows[0];
        var conditions = apart.Select(column => $"--where {sample.Argument(column, $"={example[column]}")}");
        var otherwise = layout.Summary is null ? "" : " If each row is one replication, name them with --replication.";
        return $"The rows that share it differ in {string.Join(" and ", apart.Select(sample.Title))}, "
            + "so they are not replications of one thing. "
            + $"Choose among them, as in {string.Join(' ', conditions)}, or add a column to --system.{otherwise}";
    }
}
