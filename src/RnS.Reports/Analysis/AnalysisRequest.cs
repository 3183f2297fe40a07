namespace RnS.Reports.Analysis;

/// <summary>
/// A table of results and the question asked of it. A column is given by its name, or by its number from 1.
/// </summary>
internal sealed record AnalysisRequest(string Path, Goal Goal)
{
    /// <summary>The columns that together name a system. Inferred if there are none.</summary>
    public IReadOnlyList<string> System { get; init; } = [];

    public string? Value { get; init; }

    public string? Replication { get; init; }

    /// <summary>Conditions of the form COLUMN=VALUE. NamesWhere on one column are alternatives.</summary>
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
}
