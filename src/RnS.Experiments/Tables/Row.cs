namespace RnS.Experiments.Tables;

/// <summary>The cells of a row, and the line or worksheet row on which it starts.</summary>
internal readonly record struct Row(string[] Cells, int Line)
{
    /// <summary>
    /// In a workbook, which cells are stored as numbers and not as text. Those always have a decimal point.
    /// </summary>
    public bool[]? Stored { get; init; }

    /// <summary>Whether the first cell was in quotes, as R writes the names of rows.</summary>
    public bool StartsQuoted { get; init; }

    /// <summary>The number of cells up to the last that is filled.</summary>
    public int Extent => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    /// <summary>A cell, which is empty past the end of a short row.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public bool IsStoredNumber(int column) => column < Stored?.Length && Stored[column];
}
