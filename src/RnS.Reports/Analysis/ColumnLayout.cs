using RnS.Experiments;
using RnS.Experiments.Tables;
using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>
/// Which columns of a table hold the systems, the replications and the values. What is not given is inferred only if
/// there is one candidate.
/// </summary>
internal sealed class ColumnLayout
{
    private const int ColumnsListed = 30;

    /// <summary>A column with more different values than this is not taken to repeat across the systems.</summary>
    private const int MaxSharedLabels = 100_000;

    private readonly Table _table;
    private readonly GivenColumns _given;

    /// <summary>The columns that have no role yet.</summary>
    private readonly List<int> _unassigned;

    public ColumnLayout(Table table, AnalysisRequest request, TableNotes notes)
    {
        _table = table;
        Sample = new(table, request.Footer);
        _given = new(Sample, request);
        _unassigned = [.. Enumerable.Range(0, table.Columns.Count).Except(_given.Assigned)];
        Captions = [.. _unassigned.Where(Sample.IsCaption)];
        notes.LeftOutColumns.AddRange(
            _given.Ignored.Select(column => new LeftOutColumn(column + 1, Sample.Name(column), "--ignore"))
        );
        Systems = _given.Systems;
        Replication = _given.Replication;
        IsByFile = request.ByFile;

        var summary = SummaryColumns.Find(Sample, _given, request.Runs);
        var isWide = request.Wide && !(summary is not null && HoldsOnlyStatistics());
        if (!isWide && Systems.Length == 0 && !IsByFile)
        {
            Systems = GuessSystem(summary, request.Paths.Count > 1);
            IsByFile = Systems.Length == 0;
        }

        if (!isWide && summary is not null && (request.NamesSummary || IsSummary(summary)))
        {
            Kind = TableLayout.Summary;
            Summary = summary;
            Values = [summary.Mean];
            return;
        }

        if (request.NamesSummary)
        {
            throw AmbiguityError("Say which columns hold the means and the standard deviations with --value and --sd.");
        }

        if (Replication is null && !(isWide && Systems.Length > 0) && GuessReplication(isWide) is { } guess)
        {
            Replication = Take(guess);
        }

        _unassigned.RemoveAll(free => Filters.Any(filter => filter.Column == free));
        if (isWide)
        {
            Kind = Systems.Length > 0 ? TableLayout.SystemsInRows : TableLayout.SystemsInColumns;
            var wide = new WideColumns(Sample, _given, _unassigned.Except(Captions.Where(IsNeverNumber)), notes);
            Values = [.. wide.Values];
            RowLabel = Replication ?? wide.Label;
            RequireDistinctNames(Values);
        }
        else
        {
            Values = [_given.Value ?? Take(GuessValue())];
            Unused = [.. _unassigned];
            RowLabel = Replication ?? _unassigned.Where(StartsToCount).Cast<int?>().FirstOrDefault();
        }

        IsBoolean = Values
            .Where(column => Sample.Cells(column).Any())
            .DefaultIfEmpty(Values.FirstOrDefault())
            .All(Sample.IsBoolean);
        LabelPattern = RowLabel is { } label ? Labels.CommonPattern([.. Sample.Cells(label)]) : null;
    }

    public TableSample Sample { get; }

    public TableLayout Kind { get; }

    public bool IsWide => Kind is TableLayout.SystemsInColumns or TableLayout.SystemsInRows;

    /// <summary>Whether the file's name is the system's name, or the start of it.</summary>
    public bool IsByFile { get; }

    /// <summary>Whether the results are true and false.</summary>
    public bool IsBoolean { get; }

    /// <summary>Empty if each column of values is a system, or the whole file is one.</summary>
    public int[] Systems { get; }

    public int? Replication { get; }

    /// <summary>The column that labels the rows, whether or not it is known to number the replications.</summary>
    public int? RowLabel { get; }

    /// <summary>The pattern that most of the rows' labels follow, if they are numbered.</summary>
    public string? LabelPattern { get; }

    public int[] Values { get; }

    public SummaryColumns? Summary { get; }

    /// <summary>The columns of a long table that play no part.</summary>
    public int[] Unused { get; } = [];

    /// <summary>The columns with no name and no results, in which a footer may have its labels.</summary>
    public int[] Captions { get; }

    public RowFilter[] Filters => _given.Filters;

    /// <summary>The column names by which a header row is recognised.</summary>
    public static string[] FamiliarNames(AnalysisRequest request) =>
        [
            .. Labels.Systems.Concat(Labels.Values).Concat(Labels.Replications),
            .. request
                .System.Concat(request.Where.Select(condition => condition.Split('=')[0]))
                .Append(request.Value)
                .Append(request.Replication)
                .OfType<string>()
                .Where(name => name.Length > 0 && !Numeral.IsNumber(name)),
        ];

    /// <summary>The rows that meet the --where conditions.</summary>
    public IEnumerable<Row> Select(IEnumerable<Row> rows)
    {
        foreach (var row in rows)
        {
            if (Array.TrueForAll(Filters, filter => filter.Passes(row)))
            {
                yield return row;
            }
            else if (!row.Cells.Take(_table.Columns.Count).Contains(""))
            {
                // The row may have failed only because a stray separator shifted its cells.
                _table.RequireWidth(row);
            }
        }
    }

    /// <summary>What the system columns of a row say; empty if there are none.</summary>
    public string SystemOf(Row row) =>
        Systems is [var only]
            ? row[only]
            : string.Join(',', Systems.Select(column => $"{Sample.Name(column)}={row[column]}"));

    private void RequireDistinctNames(int[] columns)
    {
        var repeated = columns.CountBy(Sample.Name).FirstOrDefault(pair => pair.Value > 1).Key;
        if (repeated is not null && Kind == TableLayout.SystemsInColumns)
        {
            throw Sample.Refusal($"Two columns are named {InputErrors.Quote(repeated)}.");
        }
    }

    private int Take(int column)
    {
        _unassigned.Remove(column);
        return column;
    }

    private List<int> Named(params string[] words) =>
        _unassigned.FindAll(column => Labels.IsOneOf(Sample.Name(column), words));

    private bool IsFiltered(int column) => Filters.Any(filter => filter.Column == column && filter.Values.Length == 1);

    private bool IsNeverNumber(int column) => !_table.Rows().Any(row => Numeral.IsNumber(row[column]));

    private bool StartsToCount(int column) =>
        Sample.Cells(column).Take(3).ToList() is ["0", "1", "2"] or ["1", "2", "3"];

    /// <summary>Whether a table that is said to be wide has no numbered replications beside its statistics.</summary>
    private bool HoldsOnlyStatistics()
    {
        var rest = _unassigned.FindAll(column => !SummaryColumns.IsStatistic(Sample.Name(column)));
        var numeric = rest.FindAll(column => !Sample.IsText(column));
        return Labels.CommonPattern(numeric.ConvertAll(Sample.Name)) is null
            && Named(Labels.Replications).Count == 0
            && (Systems.Length > 0 || rest.Any(Sample.IsText))
            && (numeric.Count * 2 < _unassigned.Count || _table.Find("estimate") is not null);
    }

    /// <summary>
    /// A replication may report a mean and a spread of its own, so a table is a summary only if each system has one
    /// row. If it has counts, and a parameter tells a system's rows apart, it is one too, and the repeat is refused.
    /// </summary>
    private bool IsSummary(SummaryColumns summary)
    {
        if (Replication is not null)
        {
            return false;
        }

        HashSet<string> seen = new(StringComparer.Ordinal);
        if (summary.IsFromJmh || Select(_table.Rows()).All(row => seen.Add(SystemOf(row))))
        {
            return true;
        }

        bool IsParameter(int column) =>
            Sample.Cells(column).CountBy(cell => cell).ToList() is { Count: > 1 } levels
            && levels.All(level => level.Value > 1);
        return summary.HasCounts
            && Named(Labels.Replications).Count == 0
            && _unassigned.Except(summary.Columns).Any(IsParameter);
    }

    /// <summary>No column at all means that each of several files is a system.</summary>
    private int[] GuessSystem(SummaryColumns? summary, bool hasSeveralFiles)
    {
        var text = _unassigned.Where(Sample.IsText).Except(Named(Labels.Replications)).ToList();
        var hasNumericResults = _given.Value is not null || ValueCandidates().Count > 0;

        // In hyperfine's summary, 'system' is the time spent in the operating system.
        var hasStatistics = summary is not null || _table.Find("stddev") is not null;
        IEnumerable<int>[] byPreference =
        [
            hasStatistics ? Named("command", "benchmark").Where(Sample.IsText) : [],
            Named("system"),
            Named(Labels.Systems),
            text.Where(column => hasNumericResults || !Sample.IsBoolean(column)),
        ];
        var candidates = byPreference
            .Select(columns => columns.Where(column => !IsFiltered(column)).ToList())
            .FirstOrDefault(columns => columns.Count > 0);
        if (summary is { IsFromRun: true })
        {
            candidates = [0];
        }

        // A time that differs in every row names no system in a file of one system's replications.
        var isOfOneSystem =
            candidates is null || (summary is null && Named(Labels.Systems).Count == 0 && candidates.All(IsTimestamp));
        if (hasSeveralFiles && isOfOneSystem)
        {
            return [];
        }

        if (candidates is not [var only])
        {
            throw AmbiguityError(
                "Say which column names the systems with --system, or pass --wide if each column is a system"
                    + (hasSeveralFiles ? ", or --by-file if each file is one." : ".")
            );
        }

        return [Take(only)];
    }

    private bool IsTimestamp(int column) =>
        Sample.Body.Count > 1
        && Sample.Cells(column).Distinct().Count() == Sample.Body.Count
        && Labels.CommonPattern([.. Sample.Cells(column)]) is { } pattern
        && pattern.Count(c => c == '#') > 2;

    /// <summary>The columns of numbers, without an index, a seed or a count of steps.</summary>
    private List<int> ValueCandidates() =>
        _unassigned.FindAll(column =>
            !Sample.IsText(column)
            && Sample.Cells(column).Any()
            && !Sample.IsUnnamed(column)
            && !(Sample.IsWhole(column) && Labels.IsIdentifier(Sample.Name(column)))
            && Sample.Name(column) is not ("Step" or "[step]")
        );

    private int GuessValue()
    {
        List<int>[] byPreference =
        [
            Named(Labels.Values),
            ValueCandidates(),
            _unassigned.FindAll(Sample.IsBoolean),
            _unassigned.FindAll(column =>
                !Sample.IsText(column) && Sample.Cells(column).Any() && !Sample.CountsRows(column)
            ),
            _unassigned.FindAll(column => !Sample.IsUnnamed(column)),
        ];
        if (byPreference.FirstOrDefault(columns => columns.Count > 0) is not [var only])
        {
            throw AmbiguityError("Say which column holds the results with --value.");
        }

        return only;
    }

    private int? GuessReplication(bool isWide)
    {
        var named = Labels.Replications.SelectMany(word => Named(word)).Except(_given.Kept).Distinct().ToList();
        if (named.Count > 1 && !isWide && IsUnique(named[0]))
        {
            // An id that no two rows share, as Mesa's RunId, pairs nothing and hides any replication that comes twice.
            return named.Skip(1).Where(IsShared).DefaultIfEmpty(named[0]).First();
        }

        if (named.Count > 0)
        {
            return named[0];
        }

        if (!isWide)
        {
            // The usual order where there are no names to go by: system, replication, value.
            var hasUsualOrder =
                !_table.HasHeader
                && _table.Columns.Count == 3
                && _unassigned.Contains(1)
                && Sample.IsWhole(1)
                && (_given.Value is not null || !Sample.IsWhole(2));
            return hasUsualOrder ? 1 : null;
        }

        // A first column of row labels is not a system.
        var isLabel = (Sample.IsText(0) && !Sample.IsBoolean(0)) || (Sample.IsUnnamed(0) && Sample.Cells(0).Any());
        return _unassigned is [0, _, ..] && !IsFiltered(0) && !_given.Kept.Contains(0) && isLabel ? 0 : null;
    }

    /// <summary>Whether a column's labels all come again, and about equally often, as each system has them.</summary>
    private bool IsShared(int column)
    {
        Dictionary<string, int> counts = new(StringComparer.Ordinal);
        foreach (var row in _table.Rows().Where(row => row[column].Length > 0))
        {
            counts[row[column]] = counts.GetValueOrDefault(row[column]) + 1;
            if (counts.Count > MaxSharedLabels)
            {
                return false;
            }
        }

        // One value throughout is a setting, such as a master seed, unless it is the first iteration.
        if (counts.Count <= 1)
        {
            return counts.ContainsKey("0") && !Labels.IsOneOf(Sample.Name(column), "seed");
        }

        return counts.Values.Min() > 1 && counts.Values.Max() <= 2 * counts.Values.Min();
    }

    private bool IsUnique(int column)
    {
        HashSet<string> seen = new(StringComparer.Ordinal);
        return _table.Rows().Take(MaxSharedLabels).All(row => seen.Add(row[column]));
    }

    private InvalidInputException AmbiguityError(string advice)
    {
        var count = _table.Columns.Count;
        var names = string.Join(", ", _table.Columns.Take(ColumnsListed).Select(InputErrors.Quote));
        var ending = count > ColumnsListed ? ", …" : ".";
        var columns = _table.HasHeader
            ? $"The columns are: {names}{ending}"
            : Invariant($"The table has no header, so columns go by number, from 1 to {count}.");
        return Sample.Refusal($"{advice} {columns}");
    }
}
