namespace RnS.Reports.Analysis;

/// <summary>What was left out in reading one table, and what the user should check.</summary>
internal sealed class TableNotes
{
    public List<LeftOutColumn> LeftOutColumns { get; } = [];

    /// <summary>The lines of the rows that are summaries or notes.</summary>
    public List<int> LeftOutLines { get; } = [];

    public List<string> Warnings { get; } = [];
}

/// <summary>A column that holds no results, with its number from 1, and what it was taken for.</summary>
internal sealed record LeftOutColumn(int Number, string Name, string Reason);
