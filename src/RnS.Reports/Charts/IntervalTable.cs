namespace RnS.Reports.Charts;

/// <summary>
/// A row of an <see cref="IntervalTable"/>. An end that is null has no bar, and an infinite one runs to the edge.
/// </summary>
internal sealed record IntervalRow(string Name, double? Value, double? Low, double? High, params string[] Cells)
{
    /// <summary>A word that singles the row out, such as "leader".</summary>
    public string? Mark { get; init; }
}

/// <summary>
/// Named values with their intervals on one scale. It is a table, so the numbers can be read, copied and spoken too.
/// </summary>
internal static class IntervalTable
{
    private const double RowHeight = 28;
    private const double DotRadius = 4;

    /// <param name="headings">
    /// Of the names, the picture and each of the cells. A narrow screen shows only the first cell.
    /// </param>
    /// <param name="rows">At least one.</param>
    /// <param name="target">A value to draw a dashed line at.</param>
    public static Html Draw(string[] headings, IReadOnlyList<IntervalRow> rows, double? target = null)
    {
        var scale = Scale.Around(
            rows.SelectMany(row => new[] { row.Low, row.Value, row.High }).Append(target).OfType<double>()
        );
        var heads = headings.Select(
            (heading, column) => Html.Of($"<th scope=\"col\" class=\"{Kind(column)}\">{heading}</th>")
        );
        var body = rows.Select(row => Row(row, scale, target));
        var axis = Blank(scale).DrawAxis();
        return Html.Of(
            $"""
            <table class="intervals"><thead><tr>{heads}</tr></thead><tbody>{body}</tbody>
            <tfoot aria-hidden="true"><tr><td></td><td class="picture">{axis}</td></tr></tfoot></table>
            """
        );
    }

    private static string Kind(int column) =>
        column switch
        {
            0 => "name",
            1 => "picture",
            2 => "number",
            _ => "number optional",
        };

    private static Chart Blank(Scale scale) => new(scale, new(-1, 1));

    private static Html Row(IntervalRow row, Scale scale, double? target)
    {
        var chart = Blank(scale);
        var role = row.Mark is null ? MarkRole.Main : MarkRole.Pick;
        if (target is { } at)
        {
            chart.Line([new(at, -1), new(at, 1)], MarkRole.Target);
        }

        if (row is { Low: { } low, High: { } high })
        {
            chart.Line([new(Math.Max(low, scale.Low), 0), new(Math.Min(high, scale.High), 0)], role);
        }

        chart.Dots(row.Value is { } value ? [new(value, 0)] : [], role, DotRadius);
        var cells = row.Cells.Select((cell, column) => Html.Of($"<td class=\"{Kind(column + 2)}\">{cell}</td>"));
        var name = Blocks.Shorten(row.Name);
        var mark = row.Mark is null ? Html.None : Html.Of($"<span class=\"badge selected\">{row.Mark}</span>");
        return Html.Of(
            $"<tr><th scope=\"row\" class=\"name\"><div><bdi>{name}</bdi>{mark}</div></th>"
                + $"<td class=\"picture\">{chart.DrawRow(RowHeight)}</td>{cells}</tr>"
        );
    }
}
