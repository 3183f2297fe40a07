using RnS.Experiments;
using RnS.Experiments.Tables;
using RnS.Procedures;
using RnS.Settings;
using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>Streams one table of results into a <see cref="ResultSet"/>.</summary>
internal sealed class ResultsTable
{
    private const int MaxValuesSearched = 1000;
    private const int MaxFactorsWatched = 100;

    private readonly Table _table;
    private readonly AnalysisRequest _request;
    private readonly ResultSet _results;
    private readonly string _fileLabel;
    private readonly InputErrors _errors;
    private readonly NumberReader _numbers;
    private readonly PooledFactor[] _factors;

    /// <summary>The systems that an earlier table had too.</summary>
    private readonly HashSet<string> _continued = new(StringComparer.Ordinal);

    public ResultsTable(Table table, AnalysisRequest request, ResultSet results, string fileLabel)
    {
        _table = table;
        _request = request;
        _results = results;
        _fileLabel = fileLabel;
        _errors = new(table.Source);
        Notes.Warnings.AddRange(table.Notes);
        Layout = new(table, request, Notes);
        _numbers = new(table, Layout.Summary?.Columns ?? Layout.Values);
        _factors = [.. Layout.Unused.Take(MaxFactorsWatched).Select(column => new PooledFactor(Layout.Sample, column))];
        if (request.Paired && Layout.Kind == TableLayout.Summary)
        {
            throw Layout.Sample.Refusal("--paired needs the single results, and this table has only their summaries.");
        }

        if (request.Paired && !Layout.IsWide && Layout.Replication is null)
        {
            throw Layout.Sample.Refusal(
                "--paired needs to know which rows go together. Name the column with --replication."
            );
        }
    }

    public ColumnLayout Layout { get; }

    public TableNotes Notes { get; } = new();

    /// <exception cref="InvalidInputException">
    /// A cell cannot be used, or a system's rows are not replications of one thing.
    /// </exception>
    public void Read()
    {
        var footer = _request.Footer ?? 0;
        var rows = Layout.Select(_table.Rows().SkipLast(footer));
        if (footer > 0)
        {
            Notes.LeftOutLines.AddRange(_table.Rows().TakeLast(footer).Select(row => row.Line));
        }

        if (Layout.Kind == TableLayout.Long)
        {
            rows = WithoutSubtotals(rows);
        }
        else if (_request.Footer is null)
        {
            rows = new Footer(Layout, Notes).Strip(rows);
        }

        foreach (var row in rows)
        {
            Read(row);
        }

        _errors.ThrowIfAny();
        RequireNoRepeats();
        RequireOneUnit();
        var pooled = _factors
            .Where(factor => factor.Check())
            .Select(factor => Layout.Sample.Title(factor.Column))
            .ToList();
        if (pooled.Count > 0)
        {
            Notes.Warnings.Add(
                $"A system's rows differ in {string.Join(" and ", pooled)}, and were pooled. "
                    + "If they are not replications of one thing, choose among them with --where."
            );
        }

        if (_continued.Count > 0 && Layout.Replication is null)
        {
            Notes.Warnings.Add(
                $"An earlier file has {AnalysisWarnings.ListNames([.. _continued])} too, and the results were pooled. "
                    + "If the files differ in more than their random numbers, pass --by-file."
            );
        }
    }

    public string WhyEmpty()
    {
        if (_results.Missing > 0 || Layout.Filters.Length == 0)
        {
            return Invariant($"There are no results: {_results.Missing:N0} values are empty or NA, ")
                + "and there are no others.";
        }

        foreach (var filter in Layout.Filters)
        {
            if (!_table.Rows().Any(filter.Passes))
            {
                var wanted = filter.Values[0];
                var present = _table.Rows().Select(row => row[filter.Column]).Distinct().Take(MaxValuesSearched);
                return $"No row has {InputErrors.Quote(wanted)} in {Layout.Sample.Title(filter.Column)}. "
                    + Spelling.Suggest(wanted, present);
            }
        }

        return "No row meets all the --where conditions together.";
    }

    private IEnumerable<Row> WithoutSubtotals(IEnumerable<Row> rows)
    {
        var subtotals = new Subtotals(Layout, _results, Notes, trustsLabels: _request.Footer is not null);
        foreach (var row in rows)
        {
            if (!subtotals.Holds(row, LacksSystem(row) ? "" : SystemOf(row, Layout.Values[0])))
            {
                yield return row;
            }
        }

        foreach (var row in subtotals.Settle())
        {
            yield return row;
        }
    }

    private bool LacksSystem(Row row) =>
        Layout.Systems.Length > 0 && Array.TrueForAll(Layout.Systems, column => row[column].Length == 0);

    private string SystemOf(Row row, int column)
    {
        var name = Layout.Kind == TableLayout.SystemsInColumns ? _table.Columns[column] : Layout.SystemOf(row);
        if (!Layout.IsByFile)
        {
            return name;
        }

        return name.Length == 0 ? _fileLabel : $"{_fileLabel}/{name}";
    }

    private void Read(Row row)
    {
        _table.RequireWidth(row);
        var label = Layout.Replication is { } at ? row[at] : null;
        if (LacksSystem(row) || label is "")
        {
            var emptyColumn = label is "" && !LacksSystem(row) ? Layout.Replication!.Value : Layout.Systems[0];
            _errors.Add(
                row.Line,
                $"This row has nothing in {Layout.Sample.Title(emptyColumn)}. "
                    + "Fill it in, or remove the row if it is no result."
            );
            return;
        }

        if (label is not null && _request.Footer is null && !char.IsAsciiDigit(label[0]) && Labels.IsSummary(label))
        {
            _errors.Add(
                row.Line,
                $"The row {InputErrors.Quote(label)} looks like a summary, not a replication. "
                    + "Remove it, or transpose a table of summaries so that each system has a row."
            );
        }

        foreach (var column in Layout.Values)
        {
            // A column with neither a name nor values is a spacer.
            if (row[column].Length > 0 || !Layout.IsWide || !Layout.Sample.IsUnnamed(column))
            {
                Add(row, column);
            }
        }
    }

    private void Add(Row row, int column)
    {
        var sample = SampleOf(row, column);
        var value = _results.Sign * Value(row, column);
        if (Layout.Summary is { } summary && value is { } mean)
        {
            sample.Set(summary.Read(row, mean, _numbers, _errors));
            return;
        }

        sample.Add(ReplicationOf(row, column) ?? (Layout.IsWide ? sample.Rows : null), value);
        foreach (var factor in _factors)
        {
            factor.Add(sample, row[factor.Column], value);
        }
    }

    /// <summary>The replication that a cell's labels name; null if it has none. A summary counts as one.</summary>
    private long? ReplicationOf(Row row, int column) =>
        Layout.Kind switch
        {
            TableLayout.Summary => 0,
            TableLayout.SystemsInRows => Array.BinarySearch(Layout.Values, column),
            _ => Layout.Replication is { } at ? _results.ReplicationId(row[at]) : null,
        };

    private SystemSample SampleOf(Row row, int column)
    {
        var system = SystemOf(row, column);
        var sample = _results.Find(system);
        if (sample is null && _results.Samples.Count >= Problem.MaxSystems)
        {
            throw InputErrors.Fatal(
                _table.Source,
                row.Line,
                Invariant($"There are more than {Problem.MaxSystems:N0} systems.")
            );
        }

        sample ??= _results.Add(system);
        sample.Source ??= _table.Source;
        if (sample.Source != _table.Source)
        {
            _continued.Add(system);
        }

        return sample;
    }

    private double? Value(Row row, int column)
    {
        var cell = row[column];
        var value = Layout.IsBoolean ? Booleans.Read(cell) : _numbers.Read(row, column);
        if (value is null && Numeral.IsMissing(cell))
        {
            _results.Missing++;
        }
        else if (value is not (> -ResultSet.MaxMagnitude and < ResultSet.MaxMagnitude))
        {
            var expected = Layout.IsBoolean ? "true or false" : "a number";
            var limit = value is null ? "" : " below 1e90 in size";
            _errors.Add(
                row.Line,
                $"{InputErrors.Quote(cell)} in {Layout.Sample.Title(column)} is not {expected}{limit}. "
                    + "Correct it, or write NA if it is missing."
            );
        }

        return value;
    }

    private void RequireNoRepeats()
    {
        foreach (var sample in _results.Samples)
        {
            if (sample.FindRepeatedReplication() is not { } replication)
            {
                continue;
            }

            var rows = Layout
                .Select(_table.Rows())
                .Where(row =>
                    Layout.Values.Any(column =>
                        SystemOf(row, column) == sample.Name && ReplicationOf(row, column) == replication
                    )
                );
            throw RepeatedRows.Error(Layout, sample, rows);
        }
    }

    /// <summary>JMH writes benchmarks of any mode and unit into one table.</summary>
    private void RequireOneUnit()
    {
        if (Layout.Summary is not { IsFromJmh: true } || _table.Find("Unit") is not { } column)
        {
            return;
        }

        var units = Layout.Select(_table.Rows()).Select(row => row[column]).Distinct().ToList();
        if (units.Count > 1)
        {
            throw Layout.Sample.Refusal(
                $"The scores are in different units: {AnalysisWarnings.ListNames(units)}. "
                    + $"Choose one, as in --where {Layout.Sample.Argument(column, $"={units[0]}")}."
            );
        }
    }
}
