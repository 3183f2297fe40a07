namespace RnS.Experiments.Tables;

/// <summary>
/// What the caller knows of a table: names that its header may hold, whether it has one, and its worksheet.
/// </summary>
internal sealed record TableOptions(IReadOnlyList<string> FamiliarNames, bool? HasHeader = null, string? Sheet = null)
{
    /// <summary>How many of a row's cells are familiar names.</summary>
    public int Score(Row row) =>
        row.Cells.Count(cell => FamiliarNames.Contains(cell, StringComparer.OrdinalIgnoreCase));
}
