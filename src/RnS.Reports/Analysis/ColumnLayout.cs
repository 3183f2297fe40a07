using System.Globalization;
using RnS.Experiments;
using RnS.Experiments.Tables;
using RnS.Settings;
using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>
/// Which columns of a table hold the systems, the replications and the values. What is not given is inferred only if
/// there is one candidate.
/// </summary>
internal sealed class ColumnLayout
{
    private const int ColumnsListed = 30;

    /// <summary>With fewer rows than this, a column of results may count 1, 2, 3 by chance.</summary>
    private const int MinRowsForCounter = 5;

    private static readonly string[] SystemNames =
    [
        "system",
        "name",
        "scenario",
        "design",
        "alternative",
        "algorithm",
        "policy",
        "configuration",
    ];
    private static readonly string[] ValueNames = ["value", "result", "output"];
    private static readonly string[] ReplicationNames =
    [
        "replication",
        "replicate",
        "rep",
        "repetition",
        "run",
        "execution",
        "trial",
        "iteration",
        "seed",
    ];
    private static readonly string[] Suffixes = ["", "id", "no", "nr", "num", "number", "index"];
    private readonly Table _table;
    private readonly List<Row> _firstRows;

    /// <summary>The columns that have no role yet.</summary>
    private readonly List<int> _unassigned;

    public ColumnLayout(Table table, AnalysisRequest request)
    {
        _table = table;
        _firstRows = TableShape.Sample(table.Rows());
        _unassigned = [.. Enumerable.Range(0, table.Columns.Count)];
        if (_firstRows.Count == 0)
        {
            throw InputErrors.Fatal(table.Source, table.FirstLine, "The table has a header and no results.");
        }

        List<string> problems = [];
        int[] Given(string flag, params IEnumerable<string?> names) =>
            [.. names.OfType<string>().Select(name => Find(flag, name, problems)).OfType<int>()];
        var systems = Given("--system", request.System);
        var values = Given("--value", request.Value);
        var replications = Given("--replication", request.Replication);
        Filters =
        [
            .. request
                .Where.Select(condition => condition.Split('=', 2))
                .SelectMany(parts =>
                    Given("--where", parts[0]).Select(column => (Column: column, Value: parts[1].Trim()))
                )
                .GroupBy(
                    filter => filter.Column,
                    (column, filters) => (column, filters.Select(filter => filter.Value).ToArray())
                ),
        ];
        int[] given = [.. systems, .. values, .. replications];
        problems.AddRange(
            given
                .CountBy(column => column)
                .Where(pair => pair.Value > 1)
                .Select(pair => $"{table.Source}: {Title(pair.Key)} is given two roles.")
        );
        if (problems.Count > 0)
        {
            throw new InvalidInputException(problems);
        }

        _unassigned.RemoveAll(given.Contains);
        IsWide = request.Wide;
        Systems = systems.Length > 0 || IsWide ? systems : [Take(GuessSystem())];
        if (replications.Length > 0)
        {
            Replication = replications[0];
        }
        else if (!(IsWide && Systems.Length > 0) && GuessReplication(values.Length > 0) is { } guess)
        {
            Replication = Take(guess);
        }

        _unassigned.RemoveAll(free => Filters.Any(filter => filter.Column == free));
        if (IsWide)
        {
            TextOnlyColumns = _unassigned.Any(HasNumbers)
                ? [.. _unassigned.Where(free => IsText(free) && !HasNumbers(free))]
                : [];
            Values = [.. _unassigned.Except(TextOnlyColumns)];
            RequireDistinctNames(Values);
        }
        else
        {
            Values = values.Length > 0 ? values : [Take(GuessValue())];
            Labels = [.. _unassigned.Where(IsText)];
        }
    }

    public bool IsWide { get; }

    /// <summary>Empty if each column of values is a system.</summary>
    public int[] Systems { get; }

    public int? Replication { get; }

    public int[] Values { get; }

    /// <summary>Columns of text that play no part.</summary>
    public int[] Labels { get; } = [];

    /// <summary>Columns of a wide table that hold only text, and so are no systems.</summary>
    public int[] TextOnlyColumns { get; } = [];

    public (int Column, string[] Values)[] Filters { get; }

    /// <summary>A warning about an inference that could be wrong.</summary>
    public string? Warning { get; private set; }

    /// <summary>The column names by which a header row is recognised.</summary>
    public static string[] FamiliarNames(AnalysisRequest request) =>
        [
            .. SystemNames.Concat(ValueNames).Concat(ReplicationNames),
            .. request
                .System.Concat(request.Where.Select(condition => condition.Split('=')[0]))
                .Append(request.Value)
                .Append(request.Replication)
                .OfType<string>()
                .Where(name => name.Length > 0 && !Numeral.IsNumber(name)),
        ];

    public string Title(int column) =>
        _table.IsNamed(column) ? InputErrors.Quote(_table.Columns[column]) : Invariant($"column {column + 1}");

    public override string ToString()
    {
        var systems = (Systems.Length > 0, _table.HasHeader) switch
        {
            (true, _) => $"systems in {string.Join(" and ", Systems.Select(Title))}",
            (false, true) => "a system in each column",
            (false, false) => "a system in each column, named by its number",
        };
        var values = "";
        if (!IsWide)
        {
            values = $", values in {Title(Values[0])}";
        }
        else if (Systems.Length > 0)
        {
            values = ", a replication in each other column";
        }

        var replications = Replication is { } column ? $", replications in {Title(column)}" : "";
        var start = _table.HasTitle ? Invariant($" from line {_table.FirstLine}") : "";
        var encoding = _table.IsWindows1252 ? " as Windows-1252" : "";
        var header = _table.HasHeader ? "" : " with no header";
        return $"Read{encoding}{start}{header}: {systems}{values}{replications}.";
    }

    private void RequireDistinctNames(int[] columns)
    {
        var repeated = columns.CountBy(column => _table.Columns[column]).FirstOrDefault(pair => pair.Value > 1).Key;
        if (repeated is not null)
        {
            throw InputErrors.Fatal(
                _table.Source,
                _table.FirstLine,
                $"Two columns are named {InputErrors.Quote(repeated)}."
            );
        }
    }

    /// <summary>The column with this name or number; or null, with a problem added.</summary>
    private int? Find(string flag, string name, List<string> problems)
    {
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
        problems.Add($"{place}: There is no column {InputErrors.Quote(name)} for {flag}. {advice}");
        return null;
    }

    private int Take(int column)
    {
        _unassigned.Remove(column);
        return column;
    }

    /// <summary>
    /// The unassigned columns that are named by one of the words, perhaps with a suffix as in "Run ID".
    /// </summary>
    private List<int> Named(params string[] words) =>
        _unassigned.FindAll(column =>
        {
            var name = string.Concat(_table.Columns[column].Where(char.IsLetterOrDigit)).ToLowerInvariant();
            return words.Any(word =>
                name.StartsWith(word, StringComparison.Ordinal) && Suffixes.Contains(name[word.Length..])
            );
        });

    private IEnumerable<string> Cells(int column) =>
        _firstRows.Select(row => row[column]).Where(cell => !Numeral.IsMissing(cell));

    private bool IsText(int column) => Cells(column).Count(cell => !Numeral.IsNumber(cell)) * 2 > Cells(column).Count();

    private bool HasNumbers(int column) => Cells(column).Any(cell => Numeral.Read(cell) is not null);

    private bool IsWhole(int column) => Cells(column).All(cell => cell.All(char.IsAsciiDigit));

    private bool IsFiltered(int column) => Filters.Any(filter => filter.Column == column && filter.Values.Length == 1);

    private int GuessSystem()
    {
        IEnumerable<int>[] byPreference =
        [
            Named("system"),
            Named(SystemNames),
            _unassigned.Where(IsText).Except(Named(ReplicationNames)),
        ];
        var candidates = byPreference
            .Select(columns => columns.Where(column => !IsFiltered(column)).ToList())
            .FirstOrDefault(columns => columns.Count > 0);
        if (candidates is not [var only])
        {
            throw AmbiguityError(
                "Say which column names the systems with --system, or pass --wide if each column is a system."
            );
        }

        return only;
    }

    private int GuessValue()
    {
        var candidates = Named(ValueNames);
        if (candidates.Count == 0)
        {
            candidates = _unassigned.FindAll(column => !IsText(column) && Cells(column).Any());
        }

        if (candidates.Count == 1)
        {
            return candidates[0];
        }

        if (_unassigned.Count == 1)
        {
            return _unassigned[0];
        }

        throw AmbiguityError("Say which column holds the results with --value.");
    }

    private int? GuessReplication(bool hasValue)
    {
        if (ReplicationNames.SelectMany(word => Named(word)).Take(1).ToList() is [var named])
        {
            return named;
        }

        if (!IsWide)
        {
            // The usual order where there are no names to go by: system, replication, value.
            var hasUsualOrder =
                !_table.HasHeader
                && _table.Columns.Count == 3
                && _unassigned.Contains(1)
                && IsWhole(1)
                && (hasValue || !IsWhole(2));
            return hasUsualOrder ? 1 : null;
        }

        if (_unassigned is not [0, _, ..] || IsFiltered(0))
        {
            return null;
        }

        // A first column of row labels is not a system. One that counts the rows could be either, so it is taken as a
        // label only if the table has enough rows and some column holds fractions.
        var isLabel = IsText(0) || (_table.HasHeader && !_table.IsNamed(0) && Cells(0).Any());
        if (!isLabel && _firstRows.Count > 2 && (CountsRowsFrom(0) || CountsRowsFrom(1)))
        {
            isLabel = _firstRows.Count >= MinRowsForCounter && !_unassigned.All(IsWhole);
            Warning = isLabel
                ? $"The first column, {Title(0)}, counts the rows, "
                    + "so it was taken to label the replications and not as a system."
                : $"The first column, {Title(0)}, counts the rows but was taken as a system. "
                    + "If it labels the replications, pass --replication 1.";
        }

        return isLabel ? 0 : null;
    }

    private bool CountsRowsFrom(int first) =>
        _firstRows.Index().All(pair => pair.Item[0] == Invariant($"{pair.Index + first}"));

    private InvalidInputException AmbiguityError(string advice)
    {
        var count = _table.Columns.Count;
        var names = string.Join(", ", _table.Columns.Take(ColumnsListed).Select(InputErrors.Quote));
        var ending = count > ColumnsListed ? ", …" : ".";
        var columns = _table.HasHeader
            ? $"The columns are: {names}{ending}"
            : Invariant($"The table has no header, so columns go by number, from 1 to {count}.");
        return InputErrors.Fatal(_table.Source, _table.FirstLine, $"{advice} {columns}");
    }
}
