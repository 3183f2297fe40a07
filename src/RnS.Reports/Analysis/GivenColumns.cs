using System.Globalization;
using RnS.Experiments;
using RnS.Experiments.Tables;
using RnS.Settings;
using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>The columns that a request names, found in one table.</summary>
internal sealed class GivenColumns
{
    private readonly Table _table;
    private readonly List<string> _problems = [];

    /// <exception cref="InvalidInputException">A column is not there, or is given two roles.</exception>
    public GivenColumns(TableSample sample, AnalysisRequest request)
    {
        _table = sample.Table;
        Systems = FindAll("--system", request.System);
        Value = Find("--value", request.Value);
        Replication = Find("--replication", request.Replication);
        Sd = Find("--sd", request.Sd);
        Count = Find("--count", request.Count);
        Kept = FindAll("--keep", request.Keep);
        Ignored = FindAll("--ignore", request.Ignore);
        Filters =
        [
            .. request
                .Where.Select(condition => condition.Split('=', 2))
                .Select(parts => (Column: Find("--where", parts[0]), Value: parts[1].Trim()))
                .Where(filter => filter.Column is not null)
                .GroupBy(filter => filter.Column!.Value, filter => filter.Value)
                .Select(group => new RowFilter(group.Key, [.. group])),
        ];
        int?[] single = [Value, Replication, Sd, Count];
        Assigned = [.. Systems, .. single.OfType<int>(), .. Ignored];
        _problems.AddRange(
            Assigned
                .Concat(Kept)
                .CountBy(column => column)
                .Where(pair => pair.Value > 1)
                .Select(pair => $"{_table.Source}: {sample.Title(pair.Key)} is given two roles.")
        );
        if (_problems.Count > 0)
        {
            throw new InvalidInputException(_problems);
        }
    }

    public int[] Systems { get; }

    public int? Value { get; }

    public int? Replication { get; }

    public int? Sd { get; }

    public int? Count { get; }

    public int[] Kept { get; }

    public int[] Ignored { get; }

    public RowFilter[] Filters { get; }

    /// <summary>The columns whose role needs no inference.</summary>
    public int[] Assigned { get; }

    /// <summary>The name of a quantity in a pivot table's header stands for all its columns.</summary>
    private int[] FindAll(string flag, IEnumerable<string> names)
    {
        List<int> columns = [];
        foreach (var name in names)
        {
            var before = columns.Count;
            columns.AddRange(_table.Quantities.Index().Where(pair => pair.Item == name).Select(pair => pair.Index));
            if (columns.Count == before && Find(flag, name) is { } column)
            {
                columns.Add(column);
            }
        }

        return [.. columns];
    }

    /// <summary>The column with this name or number; or null, with a problem added if one was named.</summary>
    private int? Find(string flag, string? name)
    {
        if (name is null)
        {
            return null;
        }

        if (_table.Find(name) is { } column)
        {
            return column;
        }

        var count = _table.Columns.Count;
        if (int.TryParse(name, CultureInfo.InvariantCulture, out var number) && number >= 1 && number <= count)
        {
            return number - 1;
        }

        var advice = _table.HasHeader
            ? Spelling.Suggest(name, _table.Columns)
            : Invariant($"The table seems to have no header, so give a number from 1 to {count}.");
        var place = Invariant($"{_table.Source}:{_table.FirstLine}");
        _problems.Add($"{place}: There is no column {InputErrors.Quote(name)} for {flag}. {advice}");
        return null;
    }
}
