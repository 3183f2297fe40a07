namespace RnS.Reports.Analysis;

/// <summary>Finds the columns at either side of a wide table that were computed from the others, row by row.</summary>
internal sealed class ComputedColumns(TableSample sample, Func<int, bool> standsOut)
{
    private const int MaxColumns = 16;
    private const int MaxRowsExamined = 30;

    /// <summary>The mean of just two systems may be an honest third one, midway between them.</summary>
    private const int MinSourcesForCertainty = 3;

    /// <summary>The columns that are computed for certain.</summary>
    public List<int> Certain { get; } = [];

    /// <summary>The columns that could be computed or could be results.</summary>
    public List<int> Doubtful { get; } = [];

    /// <summary>Searches the right side of these columns, and then the left.</summary>
    public ComputedColumns Search(List<int> columns)
    {
        SearchEnd(columns);
        SearchEnd([.. columns.Except(Certain).Except(Doubtful).Reverse()]);
        return this;
    }

    private void SearchEnd(List<int> columns)
    {
        var rows = sample.Body.Take(MaxRowsExamined).ToList();
        var sources = rows.ConvertAll(_ => new Aggregates());
        IEnumerable<(Aggregates Results, PrintedNumber? Cell)> Cells(int column) =>
            sources.Zip(rows, (results, row) => (results, sample.Printed(row, column)));
        var count = 0;
        foreach (var (place, column) in columns.Index())
        {
            var match = columns.Count - place <= MaxColumns ? Aggregates.Find(Cells(column)) : null;
            var isMarked = Labels.IsSummary(sample.Name(column)) || standsOut(column);
            if (
                match is not null
                && (isMarked || (match.Value.Chance < Match.Certain && count >= MinSourcesForCertainty))
            )
            {
                Certain.Add(column);
            }
            else if (match?.Chance < Match.Plausible)
            {
                Doubtful.Add(column);
            }
            else
            {
                count++;
                foreach (var (results, cell) in Cells(column))
                {
                    results.Add(cell);
                }
            }
        }
    }
}
