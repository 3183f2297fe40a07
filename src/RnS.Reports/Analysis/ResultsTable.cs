using System.Globalization;
using RnS.Experiments.Documents;
using RnS.Experiments.Tables;
using RnS.Procedures;
using RnS.Settings;
using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>Streams a table of results into a <see cref="Sample"/> for each system, with values oriented so that larger is better.</summary>
internal sealed class ResultsTable
{
    /// <summary>Values kept of each system when not pairing: enough to notice that they could be paired.</summary>
    private const int KeptUnpaired = 50;

    /// <summary>Beyond this size, cubes overflow.</summary>
    private const double Largest = 1e90;

    /// <summary>A column of text with more values than this is an identifier, not a grouping.</summary>
    private const int MostGroups = 200;

    private readonly Table _table;
    private readonly Faults _faults;
    private readonly Dictionary<string, Sample> _samples = new(StringComparer.Ordinal);
    private readonly Dictionary<string, long> _labelled = new(StringComparer.Ordinal);
    private readonly (HashSet<string> Values, bool Varies)[] _labels;

    /// <exception cref="InvalidInputException">A cell cannot be used, or a replication of a system comes twice.</exception>
    public ResultsTable(Table table, AnalysisRequest request)
    {
        (_table, _faults, Layout) = (table, new(table.Source), new(table, request));
        _labels = Array.ConvertAll(Layout.Labels, _ => (new HashSet<string>(), false));
        if (request.Paired && !Layout.IsWide && Layout.Replication is null)
        {
            throw Faults.Fatal(
                table.Source,
                table.FirstLine,
                "--paired needs to know which rows go together. Name the column with --replication."
            );
        }

        Read(request.Goal == Goal.Maximize ? 1 : -1, request.Paired ? int.MaxValue : KeptUnpaired);
        _faults.ThrowIfAny();
        Samples = [.. _samples.Values.OrderBy(sample => sample.Name, StringComparer.Ordinal)];
        if (
            Samples
                .Select(sample => (sample.Name, Replication: sample.Repeated()))
                .FirstOrDefault(found => found.Replication is not null) is
            (var name, { } replication)
        )
        {
            throw Repeated(name, replication);
        }

        if (!Samples.Any(sample => sample.Summary.N > 0))
        {
            throw new InvalidInputException($"{table.Source}: {WhyEmpty()}");
        }
    }

    public Layout Layout { get; }

    /// <summary>In the order of their names. Some may have no values.</summary>
    public IReadOnlyList<Sample> Samples { get; }

    public long Missing { get; private set; }

    /// <summary>The unused columns of text that divide a system's rows into groups.</summary>
    public IEnumerable<string> Pooled =>
        Layout
            .Labels.Where(
                (_, i) =>
                    _labels[i].Varies
                    && _labels[i].Values.Count <= Math.Min(MostGroups, Samples.Max(sample => sample.Summary.N) / 2)
            )
            .Select(Layout.Title);

    private static bool Matches(string cell, string wanted) =>
        cell == wanted
        || (
            Numeral.IsNumber(wanted)
            && Numeral.IsNumber(cell)
            && Numeral.Read(cell)!.Value is var number
            && Numeral.Read(wanted)!.Value.With('.') is var value
            && (number.Point == value || (number.Comma == value && cell.Contains(',')))
        );

    private void Read(int sign, int kept)
    {
        var numbers = new NumberReader(_table, Layout.Values);
        foreach (var (row, column, system, replication) in Observations())
        {
            if (!_samples.TryGetValue(system, out var sample))
            {
                _samples[system] = sample =
                    _samples.Count < Problem.MaxSystems
                        ? new(system, kept) { Labels = Cells(row, Layout.Labels) }
                        : throw Faults.Fatal(
                            _table.Source,
                            row.Line,
                            Invariant($"There are more than {Problem.MaxSystems:N0} systems.")
                        );
            }

            for (var i = 0; i < _labels.Length; i++)
            {
                var label = row[Layout.Labels[i]];
                _labels[i].Varies |= label != sample.Labels[i];
                _ = _labels[i].Values.Count <= MostGroups && _labels[i].Values.Add(label);
            }

            var value = numbers.Read(row, column);
            if (value is null && Numeral.IsMissing(row[column]))
            {
                Missing++;
            }
            else if (value is not (> -Largest and < Largest))
            {
                _faults.Add(
                    row.Line,
                    $"{Faults.Quote(row[column])} in {Layout.Title(column)} is not a number{(value is null ? "" : " below 1e90 in size")}. "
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
        foreach (
            var row in Layout.Filters.Aggregate(_table.Rows(), (rows, filter) =>
                rows.Where(row => filter.Values.Any(wanted => Matches(row[filter.Column], wanted)))
            )
        )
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
                _faults.Add(
                    row.Line,
                    $"This row has nothing in {Layout.Title(system is "" ? Layout.Systems[0] : Layout.Replication!.Value)}. "
                        + "Fill it in, or remove the row if it is no result."
                );
                continue;
            }

            var replication =
                label is not null ? Number(label, row)
                : Layout.IsWide ? index++
                : (long?)null;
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
    private long Number(string label, Row row)
    {
        if (
            long.TryParse(label, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            || _labelled.TryGetValue(label, out number)
        )
        {
            return number;
        }

        if (Cautions.IsSummary(label))
        {
            _faults.Add(row.Line, $"The row {Faults.Quote(label)} looks like a summary, not a replication. Remove it.");
        }

        return _labelled[label] = long.MinValue + _labelled.Count;
    }

    /// <summary>Reads the table again for the rows that clash, to say what tells them apart.</summary>
    private InvalidInputException Repeated(string system, long replication)
    {
        var rows = Observations()
            .Where(found => found.System == system && found.Replication == replication)
            .Select(found => found.Row)
            .Take(10_000)
            .ToList();
        var differing = Enumerable
            .Range(0, _table.Columns.Count)
            .Except(Layout.Values)
            .Where(column => rows.Any(row => row[column] != rows[0][column]))
            .ToList();

        // Other results differ too, but only a label can be chosen by.
        var labels = differing.FindAll(column =>
            !rows.Any(row => Numeral.IsNumber(row[column]) && row[column].AsSpan().ContainsAny('.', ','))
        );
        var apart = (labels.Count > 0 ? labels : differing).Take(8).ToList();
        static string Word(string text) =>
            text.All(c => char.IsLetterOrDigit(c) || c is '_' or '-' or '.' or '=')
                ? text
                : $"'{text.Replace("'", "'\\''")}'";
        var what = Layout.Replication is not { } at
            ? $"The system {Faults.Quote(system)}"
            : $"Replication {Faults.Quote(rows[0][at])}" + (Layout.IsWide ? "" : $" of {Faults.Quote(system)}");
        return Faults.Fatal(
            _table.Source,
            rows[1].Line,
            Invariant($"{what} is also on line {rows[0].Line}. ")
                + (
                    apart.Count == 0
                        ? "No other column tells these rows apart: remove the repeats, or number the replications apart."
                        : $"The rows that share it differ in {string.Join(" and ", apart.Select(Layout.Title))}, so they are not replications of one thing. "
                            + "Choose among them, as in "
                            + string.Join(
                                ' ',
                                apart.Select(column => $"--where {Word($"{_table.Columns[column]}={rows[0][column]}")}")
                            )
                            + ", or add a column to --system."
                )
        );
    }

    private string WhyEmpty()
    {
        if (Missing > 0 || Layout.Filters.Length == 0)
        {
            return Invariant($"There are no results: {Missing:N0} values are empty or NA, and there are no others.");
        }

        return
            Layout.Filters.FirstOrDefault(filter =>
                !_table.Rows().Any(row => filter.Values.Any(wanted => Matches(row[filter.Column], wanted)))
            )
                is (var column, [var value, ..])
            ? $"No row has {Faults.Quote(value)} in {Layout.Title(column)}. {Spelling.Suggest(value, _table.Rows().Select(row => row[column]).Distinct().Take(1000))}"
            : "No row meets all the --where conditions together.";
    }
}
