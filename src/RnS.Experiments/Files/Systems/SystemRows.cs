using RnS.Experiments.Documents;
using static System.FormattableString;

namespace RnS.Experiments.Files.Systems;

/// <summary>
/// An inline table, which is also the resolved form of a table file. The first column is the name, and null leaves a
/// parameter out.
/// </summary>
internal sealed class SystemRows : SystemSet
{
    private readonly string[] _columns;
    private readonly List<Node> _rows;

    public SystemRows(string[] columns, IReadOnlyList<Node> rows, InputErrors errors)
        : base(errors)
    {
        _columns = columns;
        _rows = new(rows.Count);
        foreach (var row in rows)
        {
            if (row.Items is not { } cells || cells.Length != columns.Length)
            {
                Refuse(
                    row.Line,
                    Invariant($"Each row needs a name and a value for each other column, {columns.Length} in all.")
                );
            }
            else if (cells[0].Text is not { Length: > 0 } name)
            {
                Refuse(row.Line, "The system in this row has no name.");
            }
            else if (AreParameters(cells))
            {
                _rows.Add(
                    cells[0].Content is string
                        ? row
                        : row with
                        {
                            Content = (Node[])[new(name, row.Line), .. cells[1..]],
                        }
                );
            }
        }

        Count = _rows.Count;
        Parameters = columns.Length - 1;
    }

    public override object Resolved =>
        Map.Of(("columns", Array.ConvertAll(_columns, column => new Node(column, 0))), ("rows", _rows.ToArray()));

    public static SystemRows? Read(Section table)
    {
        const string Columns = "a list of different names that starts with 'name'";
        if (table["columns"] is null)
        {
            table.AddError("columns", $"'rows' needs 'columns', {Columns}.");
        }

        var columns = (string[]?)
            table.Read("columns", Columns, node =>
                node.Items?.Select(item => item.Text).ToArray() is ["name", ..] names
                && names.Where(name => name is { Length: > 0 }).Distinct().Count() == names.Length
                    ? names
                    : null
            );
        var rows = (Node[]?)table.Read("rows", "a list of rows", node => node.Items);
        return columns is null || rows is null ? null : new(columns, rows, table.Errors);
    }

    protected override IEnumerable<(SimulatedSystem, Node)> Enumerate(bool keepsTypedText)
    {
        var all = _columns[1..];
        foreach (var row in _rows)
        {
            var cells = row.Items!;
            var values = new object[all.Length];
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = cells[i + 1].Value!;
            }

            var typed = keepsTypedText
                ? cells.Skip(1).Where(cell => cell.Value is not null).Select(TypedText.Of).ToArray()
                : null;
            var keys = all;
            if (Array.IndexOf(values, null) >= 0)
            {
                keys = [.. all.Where((_, i) => cells[i + 1].Value is not null)];
                values = [.. values.OfType<object>()];
            }

            yield return (new(cells[0].Text!, keys, values) { Typed = typed }, row);
        }
    }

    private bool AreParameters(Node[] cells)
    {
        var all = true;
        for (var i = 1; i < cells.Length; i++)
        {
            all &= cells[i].Content is null || IsParameter(_columns[i], cells[i]);
        }

        return all;
    }
}
