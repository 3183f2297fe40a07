using System.Globalization;
using RnS.Experiments;
using RnS.Experiments.Tables;

namespace RnS.Reports.Analysis;

/// <summary>The results in all the tables of a request, by system, oriented so that larger is better.</summary>
internal sealed class ResultSet
{
    /// <summary>The limit on a value's size. The third moment of larger ones could overflow.</summary>
    public const double MaxMagnitude = 1e90;

    /// <summary>
    /// How many values of each system are kept when not pairing. They serve only to detect a correlation between
    /// systems, and to recognise a median.
    /// </summary>
    private const int KeptUnpaired = 50;

    private readonly AnalysisRequest _request;
    private readonly Dictionary<string, SystemSample> _samples = new(StringComparer.Ordinal);
    private readonly Dictionary<string, long> _replicationIds = new(StringComparer.Ordinal);

    /// <exception cref="InvalidInputException">A table cannot be used.</exception>
    public ResultSet(AnalysisRequest request)
    {
        _request = request;
        Sign = request.Goal == Goal.Maximize ? 1 : -1;
        var options = new TableOptions(ColumnLayout.FamiliarNames(request), request.Header, request.Sheet)
        {
            Decoding = new(TextDecoding.Named(request.Encoding), Warnings.Add),
            HoldsResults = true,
        };
        string? whyEmpty = null;
        foreach (var path in request.Paths)
        {
            using var table = Table.Open(path, path == UserFile.StandardInput ? "standard input" : path, options);
            var results = new ResultsTable(table, request, this, FileLabel(path));
            results.Read();
            Record(results);
            whyEmpty = Samples.Any(sample => sample.Summary.N > 0) ? null : $"{table.Source}: {results.WhyEmpty()}";
        }

        if (whyEmpty is not null)
        {
            throw new InvalidInputException(whyEmpty);
        }
    }

    /// <summary>What the values were multiplied by: 1 to maximise, and −1 to minimise.</summary>
    public int Sign { get; }

    /// <summary>Some may have no values.</summary>
    public IReadOnlyCollection<SystemSample> Samples => _samples.Values;

    public long Missing { get; set; }

    public List<TableReading> Readings { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>The columns of the first table, if the tables are summaries.</summary>
    public SummaryColumns? Summary { get; private set; }

    public SystemSample? Find(string system) => _samples.GetValueOrDefault(system);

    public SystemSample Add(string system)
    {
        _samples[system] = new(system, _request.Paired ? int.MaxValue : KeptUnpaired);
        return _samples[system];
    }

    public void Remove(string system) => _samples.Remove(system);

    /// <summary>A replication's own number, or a negative one for any other label.</summary>
    public long ReplicationId(string label)
    {
        if (
            !long.TryParse(label, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            && !_replicationIds.TryGetValue(label, out number)
        )
        {
            number = long.MinValue + _replicationIds.Count;
            _replicationIds[label] = number;
        }

        return number;
    }

    /// <summary>A file's name without its extension, or its whole path if another file has that name too.</summary>
    private string FileLabel(string path)
    {
        var name = Path.GetFileNameWithoutExtension(path);
        return _request.Paths.Count(other => Path.GetFileNameWithoutExtension(other) == name) > 1 ? path : name;
    }

    private void Record(ResultsTable results)
    {
        var hasSeveral = _request.Paths.Count > 1;
        var reading = TableReading.Of(results.Layout, results.Notes, hasSeveral);
        if (Readings is [var first, ..] && !AreAlike(first, reading))
        {
            throw new InvalidInputException(
                $"{reading.File}: This table is not laid out like the first. Name the columns with --system and "
                    + $"--value, or pass --by-file. {first.Text} {reading.Text}"
            );
        }

        Summary ??= results.Layout.Summary;
        Readings.Add(reading);
        Warnings.AddRange(results.Notes.Warnings.Select(text => hasSeveral ? $"{reading.File}: {text}" : text));
    }

    private static bool AreAlike(TableReading first, TableReading second) =>
        first.Layout == second.Layout
        && first.SystemColumns.SequenceEqual(second.SystemColumns, StringComparer.OrdinalIgnoreCase)
        && (first.ReplicationColumn is null) == (second.ReplicationColumn is null)
        && (
            first.Layout is TableLayout.SystemsInColumns or TableLayout.SystemsInRows
            || first.ValueColumns.SequenceEqual(second.ValueColumns, StringComparer.OrdinalIgnoreCase)
        );
}
