namespace RnS.Experiments.Tables;

/// <summary>
/// The two exports of NetLogo's BehaviorSpace. Both start with a preamble. The table form then has a row for each run,
/// and the spreadsheet form has a column for each run and reporter.
/// </summary>
internal static class NetLogoExport
{
    private const string RunNumber = "[run number]";

    private static readonly string[] DataHeadings = ["[all run data]", "[initial & final values]", "[final value]"];

    public static bool StartsWith(Row first) => first[0].StartsWith("BehaviorSpace results", StringComparison.Ordinal);

    /// <summary>A header and then rows of results, in either form.</summary>
    public static IEnumerable<Row> Rows(IEnumerable<Row> rows, string source)
    {
        var body = rows.SkipWhile(row => row[0] != RunNumber);
        if (body.Take(1).ToList() is not [var runs])
        {
            throw new InvalidInputException(
                $"{source}: This BehaviorSpace export has no '{RunNumber}'. Export the experiment in table form."
            );
        }

        return Numeral.IsNumber(runs[1]) ? Transpose(runs, body.Skip(1), source) : body;
    }

    /// <summary>A row for each run, with its settings and the last value of each reporter.</summary>
    private static IEnumerable<Row> Transpose(Row runs, IEnumerable<Row> below, string source)
    {
        List<Row> settings = [];
        Row? reporters = null;
        var finals = new string[runs.Extent];
        Array.Fill(finals, "");
        var lastLine = runs.Line;
        foreach (var row in below)
        {
            lastLine = row.Line;
            if (reporters is not null)
            {
                for (var column = 1; column < finals.Length; column++)
                {
                    finals[column] = row[column].Length > 0 ? row[column] : finals[column];
                }
            }
            else if (DataHeadings.Contains(row[0]))
            {
                reporters = row;
            }
            else if (!row[0].StartsWith('['))
            {
                settings.Add(row);
            }
        }

        if (reporters is not { } names)
        {
            throw InputErrors.Fatal(
                source,
                runs.Line,
                "This BehaviorSpace spreadsheet has no reporters' values. Export the experiment in table form."
            );
        }

        var columnsOfRuns = Enumerable.Range(1, runs.Extent - 1).GroupBy(column => runs[column]).ToList();
        yield return new(
            [RunNumber, .. settings.Select(row => row[0]), .. columnsOfRuns[0].Select(column => names[column])],
            runs.Line
        );
        foreach (var run in columnsOfRuns)
        {
            yield return new(
                [run.Key, .. settings.Select(row => row[run.First()]), .. run.Select(column => finals[column])],
                lastLine
            );
        }
    }
}
