using System.Globalization;
using RnS.Experiments.Documents;
using RnS.Experiments.Tables;
using RnS.Settings;
using static System.FormattableString;

namespace RnS.Reports.Analysis;

/// <summary>Which columns of a table hold the systems, the replications and the values. What is not given is inferred only if there is one candidate.</summary>
internal sealed class Layout
{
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
    private readonly List<Row> _sample;
    private readonly List<int> _free;

    public Layout(Table table, AnalysisRequest request)
    {
        (_table, _sample, _free) = (
            table,
            TableShape.Sample(table.Rows()),
            [.. Enumerable.Range(0, table.Columns.Count)]
        );
        if (_sample.Count == 0)
        {
            throw Faults.Fatal(table.Source, table.FirstLine, "The table has a header and no results.");
        }

        List<string> problems = [];
        int[] Given(string flag, params IEnumerable<string?> names) =>
            [.. names.OfType<string>().Select(name => Find(flag, name, problems)).OfType<int>()];
        var (systems, values, replications) = (
            Given("--system", request.System),
            Given("--value", request.Value),
            Given("--replication", request.Replication)
        );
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

        _free.RemoveAll(given.Contains);
        IsWide = request.Wide;
        Systems = systems.Length > 0 || IsWide ? systems : [Take(GuessSystem())];
        Replication =
            replications is [var column] ? column
            : IsWide && Systems.Length > 0 ? null
            : GuessReplication(values.Length > 0) is { } guess ? Take(guess)
            : null;
        _free.RemoveAll(free => Filters.Any(filter => filter.Column == free));
        Remarks = IsWide && _free.Any(HasNumbers) ? [.. _free.Where(free => IsText(free) && !HasNumbers(free))] : [];
        Values =
            IsWide ? [.. _free.Except(Remarks)]
            : values.Length > 0 ? values
            : [Take(GuessValue())];
        Labels = IsWide ? [] : [.. _free.Where(IsText)];
        if (
            IsWide
            && Values
                .Select(value => table.Columns[value])
                .CountBy(name => name)
                .FirstOrDefault(pair => pair.Value > 1)
                .Key
                is { } twice
        )
        {
            throw Faults.Fatal(table.Source, table.FirstLine, $"Two columns are named {Faults.Quote(twice)}.");
        }
    }

    public bool IsWide { get; }

    /// <summary>Empty if each column of values is a system.</summary>
    public int[] Systems { get; }

    public int? Replication { get; }

    public int[] Values { get; }

    /// <summary>Columns of text that play no part.</summary>
    public int[] Labels { get; }

    /// <summary>Columns of a wide table that hold only text, and so are no systems.</summary>
    public int[] Remarks { get; }

    public (int Column, string[] Values)[] Filters { get; }

    /// <summary>An inference that could be wrong.</summary>
    public string? Doubt { get; private set; }

    /// <summary>What a header may be recognised by.</summary>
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
        _table.IsNamed(column) ? Faults.Quote(_table.Columns[column]) : Invariant($"column {column + 1}");

    public override string ToString()
    {
        var systems =
            Systems.Length > 0 ? $"systems in {string.Join(" and ", Systems.Select(Title))}"
            : _table.HasHeader ? "a system in each column"
            : "a system in each column, named by its number";
        var values =
            !IsWide ? $", values in {Title(Values[0])}"
            : Systems.Length > 0 ? ", a replication in each other column"
            : "";
        var replications = Replication is { } column ? $", replications in {Title(column)}" : "";
        var start = _table.HasTitle ? Invariant($" from line {_table.FirstLine}") : "";
        return $"Read{(_table.IsLegacy ? " as Windows-1252" : "")}{start}{(_table.HasHeader ? "" : " with no header")}: {systems}{values}{replications}.";
    }

    private int? Find(string flag, string name, List<string> problems)
    {
        var column = _table.Find(name)
            ?? (
                int.TryParse(name, CultureInfo.InvariantCulture, out var number)
                && number >= 1
                && number <= _table.Columns.Count
                    ? number - 1
                    : null
            );
        if (column is null)
        {
            problems.Add(
                Invariant($"{_table.Source}:{_table.FirstLine}: There is no column {Faults.Quote(name)} for {flag}. ")
                    + (
                        _table.HasHeader
                            ? Spelling.Suggest(name, _table.Columns)
                            : Invariant(
                                $"The table seems to have no header, so give a number from 1 to {_table.Columns.Count}."
                            )
                    )
            );
        }

        return column;
    }

    private int Take(int column)
    {
        _free.Remove(column);
        return column;
    }

    private List<int> Named(params string[] words) =>
        _free.FindAll(column =>
            string.Concat(_table.Columns[column].Where(char.IsLetterOrDigit)).ToLowerInvariant() is var name
            && words.Any(word =>
                name.StartsWith(word, StringComparison.Ordinal) && Suffixes.Contains(name[word.Length..])
            )
        );

    private IEnumerable<string> Cells(int column) =>
        _sample.Select(row => row[column]).Where(cell => !Numeral.IsMissing(cell));

    private bool IsText(int column) => Cells(column).Count(cell => !Numeral.IsNumber(cell)) * 2 > Cells(column).Count();

    private bool HasNumbers(int column) => Cells(column).Any(cell => Numeral.Read(cell) is not null);

    private bool IsWhole(int column) => Cells(column).All(cell => cell.All(char.IsAsciiDigit));

    private bool IsFiltered(int column) => Filters.Any(filter => filter.Column == column && filter.Values.Length == 1);

    private int GuessSystem() =>
        new[] { Named("system"), Named(SystemNames), _free.Where(IsText).Except(Named(ReplicationNames)) }
            .Select(columns => columns.Where(column => !IsFiltered(column)).ToList())
            .FirstOrDefault(columns => columns.Count > 0)
            is [var only]
            ? only
            : throw Unclear(
                "Say which column names the systems with --system, or pass --wide if each column is a system."
            );

    private int GuessValue() =>
        (Named(ValueNames) is [_, ..] named ? named : _free.FindAll(column => !IsText(column) && Cells(column).Any()))
            is [var only]
            ? only
        : _free is [var last] ? last
        : throw Unclear("Say which column holds the results with --value.");

    private int? GuessReplication(bool hasValue)
    {
        if (ReplicationNames.SelectMany(word => Named(word)).Take(1).ToList() is [var named])
        {
            return named;
        }

        if (!IsWide)
        {
            // The usual order where there are no names to go by: system, replication, value.
            return
                !_table.HasHeader
                && _table.Columns.Count == 3
                && _free.Contains(1)
                && IsWhole(1)
                && (hasValue || !IsWhole(2))
                ? 1
                : null;
        }

        if (_free is not [0, _, ..] || IsFiltered(0))
        {
            return null;
        }

        // A first column of row labels is no system. One that counts the rows could be either, if the table is small or all whole numbers.
        var isLabel = IsText(0) || (_table.HasHeader && !_table.IsNamed(0) && Cells(0).Any());
        if (
            !isLabel
            && _sample.Count > 2
            && Enumerable
                .Range(0, 2)
                .Any(first => _sample.Index().All(pair => pair.Item[0] == Invariant($"{pair.Index + first}")))
        )
        {
            isLabel = _sample.Count >= 5 && !_free.All(IsWhole);
            Doubt = isLabel
                ? $"The first column, {Title(0)}, counts the rows, so it was taken to label the replications and not as a system."
                : $"The first column, {Title(0)}, counts the rows but was taken as a system. If it labels the replications, pass --replication 1.";
        }

        return isLabel ? 0 : null;
    }

    private InvalidInputException Unclear(string request) =>
        Faults.Fatal(
            _table.Source,
            _table.FirstLine,
            request
                + (
                    _table.HasHeader
                        ? $" The columns are: {string.Join(", ", _table.Columns.Take(30).Select(Faults.Quote))}{(_table.Columns.Count > 30 ? ", …" : ".")}"
                        : Invariant(
                            $" The table has no header, so columns go by number, from 1 to {_table.Columns.Count}."
                        )
                )
        );
}
