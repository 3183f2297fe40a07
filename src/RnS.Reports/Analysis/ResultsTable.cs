using System.Globalization;
using RnS.Experiments;
using RnS.Experiments.Tables;
using RnS.Procedures;
using RnS.Settings;
using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>
/// Streams a table of results into a <see cref="SystemSample"/> for each system, with values oriented so that larger is
/// better.
/// </summary>
internal sealed class ResultsTable
{
    /// <summary>
    /// How many values of each system are kept when not pairing. They serve only to detect a correlation between
    /// systems.
    /// </summary>
    private const int KeptUnpaired = 50;

    /// <summary>The limit on a value's size. The third moment of larger ones could overflow.</summary>
    private const double MaxMagnitude = 1e90;

    /// <summary>A column of text with more values than this is an identifier, not a grouping.</summary>
    private const int MaxGroups = 200;

    private const int MaxRepeatsExamined = 10_000;
    private const int MaxColumnsSuggested = 8;
    private const int MaxValuesSearched = 1000;

    private readonly Table _table;
    private readonly InputErrors _errors;
    private readonly Dictionary<string, SystemSample> _samples = new(StringComparer.Ordinal);
    private readonly Dictionary<string, long> _replicationIds = new(StringComparer.Ordinal);
    private readonly (HashSet<string> Values, bool Varies)[] _labels;

    /// <exception cref="InvalidInputException">
    /// A cell cannot be used, or a replication of a system comes twice.
    /// </exception>
    public ResultsTable(Table table, AnalysisRequest request)
    {
        _table = table;
        _errors = new(table.Source);
        Layout = new(table, request);
        _labels = Array.ConvertAll(Layout.Labels, _ => (new HashSet<string>(), false));
        if (request.Paired && !Layout.IsWide && Layout.Replication is null)
        {
            throw InputErrors.Fatal(
                table.Source,
                table.FirstLine,
                "--paired needs to know which rows go together. Name the column with --replication."
            );
        }

        Read(request.Goal == Goal.Maximize ? 1 : -1, request.Paired ? int.MaxValue : KeptUnpaired);
        _errors.ThrowIfAny();
        Samples = [.. _samples.Values.OrderBy(sample => sample.Name, StringComparer.Ordinal)];
        foreach (var sample in Samples)
        {
            if (sample.FindRepeatedReplication() is { } replication)
            {
                throw RepeatError(sample.Name, replication);
            }
        }

        if (!Samples.Any(sample => sample.Summary.N > 0))
        {
            throw new InvalidInputException($"{table.Source}: {WhyEmpty()}");
        }
    }

    public ColumnLayout Layout { get; }

    /// <summary>In the order of their names. Some may have no values.</summary>
    public IReadOnlyList<SystemSample> Samples { get; }

    public long Missing { get; private set; }

    /// <summary>The unused columns of text that divide a system's rows into groups.</summary>
    public IEnumerable<string> PooledColumns =>
        Layout
            .Labels.Where(
                (_, i) =>
                    _labels[i].Varies
                    && _labels[i].Values.Count <= Math.Min(MaxGroups, Samples.Max(sample => sample.Summary.N) / 2)
            )
            .Select(Layout.Title);

    /// <summary>Whether a cell equals a --where value, as text or as a number with either decimal mark.</summary>
    private static bool Matches(string cell, string wanted)
    {
        if (cell == wanted)
        {
            return true;
        }

        if (!Numeral.IsNumber(wanted) || !Numeral.IsNumber(cell))
        {
            return false;
        }

        var number = Numeral.Read(cell)!.Value;
        var value = Numeral.Read(wanted)!.Value.With('.');
        return number.Point == value || (number.Comma == value && cell.Contains(','));
    }

    private static bool Passes(Row row, (int Column, string[] Values) filter) =>
        filter.Values.Any(wanted => Matches(row[filter.Column], wanted));

    private static string QuoteForShell(string text) =>
        text.All(c => char.IsLetterOrDigit(c) || c is '_' or '-' or '.' or '=')
            ? text
            : $"'{text.Replace("'", "'\\''")}'";

    private void Read(int sign, int kept)
    {
        var numbers = new NumberReader(_table, Layout.Values);
        foreach (var (row, column, system, replication) in Observations())
        {
            if (!_samples.TryGetValue(system, out var sample))
            {
                if (_samples.Count >= Problem.MaxSystems)
                {
                    throw InputErrors.Fatal(
                        _table.Source,
                        row.Line,
                        Invariant($"There are more than {Problem.MaxSystems:N0} systems.")
                    );
                }

                sample = new(system, kept) { Labels = Cells(row, Layout.Labels) };
                _samples[system] = sample;
            }

            for (var i = 0; i < _labels.Length; i++)
            {
                var label = row[Layout.Labels[i]];
                _labels[i].Varies |= label != sample.Labels[i];
                if (_labels[i].Values.Count <= MaxGroups)
                {
                    _labels[i].Values.Add(label);
                }
            }

            var value = numbers.Read(row, column);
            if (value is null && Numeral.IsMissing(row[column]))
            {
                Missing++;
            }
            else if (value is not (> -MaxMagnitude and < MaxMagnitude))
            {
                var limit = value is null ? "" : " below 1e90 in size";
                _errors.Add(
                    row.Line,
                    $"{InputErrors.Quote(row[column])} in {Layout.Title(column)} is not a number{limit}. "
                        + "Correct it, or write NA if it is missing."
                );
            }

            sample.Add(replication, sign * value);
        }
    }

    private static string[] Cells(Row row, int[] columns) =>
        columns.Length == 0 ? [] : Array.ConvertAll(columns, column => row[column]);

    private IEnumerable<(Row Row, int Column, string System, long? Replication)> Observations()
    {
        var index = 0L;
        var rows = _table.Rows();
        foreach (var filter in Layout.Filters)
        {
            rows = rows.Where(row => Passes(row, filter));
        }

        foreach (var row in rows)
        {
            var system = Layout.Systems switch
            {
                [] => null,
                [var only] => row[only],
                var several => Join(row, several),
            };
            var label = Layout.Replication is { } at ? row[at] : null;
            if (system is "" || label is "")
            {
                var emptyColumn = system is "" ? Layout.Systems[0] : Layout.Replication!.Value;
                _errors.Add(
                    row.Line,
                    $"This row has nothing in {Layout.Title(emptyColumn)}. "
                        + "Fill it in, or remove the row if it is no result."
                );
                continue;
            }

            long? replication = null;
            if (label is not null)
            {
                replication = ReplicationId(label, row);
            }
            else if (Layout.IsWide)
            {
                replication = index;
                index++;
            }

            foreach (var column in Layout.Values)
            {
                // A column with neither a name nor values is a spacer.
                if (row[column].Length > 0 || !Layout.IsWide || !_table.HasHeader || _table.IsNamed(column))
                {
                    yield return (
                        row,
                        column,
                        system ?? _table.Columns[column],
                        Layout.IsWide && system is not null ? column : replication
                    );
                }
            }
        }
    }

    private string Join(Row row, int[] columns) =>
        string.Join(',', columns.Select(column => $"{_table.Columns[column]}={row[column]}"));

    /// <summary>A replication's own number, or a negative one for any other label.</summary>
    private long ReplicationId(string label, Row row)
    {
        if (
            long.TryParse(label, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            || _replicationIds.TryGetValue(label, out number)
        )
        {
            return number;
        }

        if (AnalysisWarnings.IsSummary(label))
        {
            _errors.Add(
                row.Line,
                $"The row {InputErrors.Quote(label)} looks like a summary, not a replication. Remove it."
            );
        }

        number = long.MinValue + _replicationIds.Count;
        _replicationIds[label] = number;
        return number;
    }

    /// <summary>Reads the table again for the rows that clash, to say what tells them apart.</summary>
    private InvalidInputException RepeatError(string system, long replication)
    {
        var rows = Observations()
            .Where(found => found.System == system && found.Replication == replication)
            .Select(found => found.Row)
            .Take(MaxRepeatsExamined)
            .ToList();
        var differing = Enumerable
            .Range(0, _table.Columns.Count)
            .Except(Layout.Values)
            .Where(column => rows.Any(row => row[column] != rows[0][column]))
            .ToList();

        // Columns of other results differ too, but they are of no use in --where, so those without fractions are
        // preferred.
        var labels = differing.FindAll(column =>
            !rows.Any(row => Numeral.IsNumber(row[column]) && row[column].AsSpan().ContainsAny('.', ','))
        );
        var apart = (labels.Count > 0 ? labels : differing).Take(MaxColumnsSuggested).ToList();
        var advice = "No other column tells these rows apart: remove the repeats, or number the replications apart.";
        if (apart.Count > 0)
        {
            var titles = string.Join(" and ", apart.Select(Layout.Title));
            var conditions = apart.Select(column =>
                "--where " + QuoteForShell($"{_table.Columns[column]}={rows[0][column]}")
            );
            advice =
                $"The rows that share it differ in {titles}, so they are not replications of one thing. "
                + $"Choose among them, as in {string.Join(' ', conditions)}, or add a column to --system.";
        }

        var what = $"The system {InputErrors.Quote(system)}";
        if (Layout.Replication is { } at)
        {
            what =
                $"Replication {InputErrors.Quote(rows[0][at])}"
                + (Layout.IsWide ? "" : $" of {InputErrors.Quote(system)}");
        }

        return InputErrors.Fatal(
            _table.Source,
            rows[1].Line,
            Invariant($"{what} is also on line {rows[0].Line}. {advice}")
        );
    }

    private string WhyEmpty()
    {
        if (Missing > 0 || Layout.Filters.Length == 0)
        {
            return Invariant($"There are no results: {Missing:N0} values are empty or NA, and there are no others.");
        }

        foreach (var filter in Layout.Filters)
        {
            if (!_table.Rows().Any(row => Passes(row, filter)))
            {
                var wanted = filter.Values[0];
                var present = _table.Rows().Select(row => row[filter.Column]).Distinct().Take(MaxValuesSearched);
                return $"No row has {InputErrors.Quote(wanted)} in {Layout.Title(filter.Column)}. "
                    + Spelling.Suggest(wanted, present);
            }
        }

        return "No row meets all the --where conditions together.";
    }
}
