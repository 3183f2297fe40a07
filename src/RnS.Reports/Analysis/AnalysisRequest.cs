namespace RnS.Reports.Analysis;

/// <summary>
/// A table of results and the question asked of it. A column is given by its name, or by its number from 1.
/// </summary>
internal sealed record AnalysisRequest(string Path, Goal Goal)
{
    /// <summary>Further tables, whose results are added to those of the first.</summary>
    public IReadOnlyList<string> MorePaths { get; init; } = [];

    public IReadOnlyList<string> Paths => [Path, .. MorePaths];

    /// <summary>Whether each file holds systems of its own, which are named after it.</summary>
    public bool ByFile { get; init; }

    /// <summary>The columns that together name a system. Inferred if there are none.</summary>
    public IReadOnlyList<string> System { get; init; } = [];

    public string? Value { get; init; }

    public string? Replication { get; init; }

    /// <summary>Conditions of the form COLUMN=VALUE. Those on one column are alternatives.</summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>
    /// A column for each system; or, with <see cref="System"/>, a row for each system and a column for each
    /// replication.
    /// </summary>
    public bool Wide { get; init; }

    public bool Paired { get; init; }

    /// <summary>Inferred if null.</summary>
    public bool? Header { get; init; }

    public string? Sheet { get; init; }

    /// <summary>The code page of text that is not Unicode.</summary>
    public string? Encoding { get; init; }

    /// <summary>Columns that play no part, whatever they look like.</summary>
    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>Columns of a wide table that hold results, whatever they look like.</summary>
    public IReadOnlyList<string> Keep { get; init; } = [];

    /// <summary>How many rows at the end are no results. Inferred if null.</summary>
    public int? Footer { get; init; }

    /// <summary>A summary table's column of standard deviations.</summary>
    public string? Sd { get; init; }

    /// <summary>A summary table's column of counts.</summary>
    public string? Count { get; init; }

    /// <summary>The count of every system in a summary table.</summary>
    public long? Runs { get; init; }

    /// <summary>Whether a flag says that the table is a summary.</summary>
    public bool NamesSummary => Sd is not null || Count is not null || Runs is not null;

    public double? Delta { get; init; }

    public double Confidence { get; init; } = 0.95;

    public IEnumerable<string> Problems()
    {
        if (Delta is { } delta && !(delta > 0 && double.IsFinite(delta)))
        {
            yield return FormattableString.Invariant($"--delta must be a number above 0, not {delta}.");
        }

        if (Confidence is not (>= 0.5 and < 1))
        {
            yield return FormattableString.Invariant(
                $"--confidence must be at least 0.5 and below 1, such as 0.95, not {Confidence}."
            );
        }

        foreach (var condition in Where.Where(condition => condition.IndexOf('=') < 1))
        {
            yield return $"--where takes COLUMN=VALUE, not '{condition}'.";
        }

        if (Paths.CountBy(Identity).FirstOrDefault(pair => pair.Value > 1).Key is { } repeated)
        {
            yield return $"{repeated} is given twice, which would count its results twice.";
        }

        if (Footer < 0)
        {
            yield return "--footer must be 0 or more.";
        }

        if (Runs < 1)
        {
            yield return "--runs must be 1 or more.";
        }

        if (Runs is not null && Count is not null)
        {
            yield return "--runs and --count both give the number of replications. Pass one of them.";
        }

        if (Keep.Count > 0 && !Wide)
        {
            yield return "--keep goes with --wide. Name the results of a long table with --value.";
        }

        if (Wide && Value is not null)
        {
            yield return "--value does not go with --wide, where every column holds values.";
        }

        if (Wide && System.Count > 0 && Replication is not null)
        {
            yield return "--wide takes --system if rows are systems, or --replication if rows are replications, "
                + "but not both.";
        }
    }

    private static string Identity(string path) => File.Exists(path) ? global::System.IO.Path.GetFullPath(path) : path;
}
