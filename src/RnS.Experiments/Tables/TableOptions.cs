namespace RnS.Experiments.Tables;

/// <summary>
/// What the caller knows of a table: names that its header may hold, whether it has one, and its worksheet.
/// </summary>
internal sealed record TableOptions(IReadOnlyList<string> FamiliarNames, bool? HasHeader = null, string? Sheet = null)
{
    public TextDecoding Decoding { get; init; } = new();

    /// <summary>
    /// Whether the table holds results. Those may be separated by spaces, come from NetLogo or a pivot table, and have
    /// summary rows that are longer than the header. The caller then applies <see cref="Table.RequireWidth"/>.
    /// </summary>
    public bool HoldsResults { get; init; }

    /// <summary>How many of a row's cells are familiar names.</summary>
    public int Score(Row row) =>
        row.Cells.Count(cell => FamiliarNames.Contains(cell, StringComparer.OrdinalIgnoreCase));
}
