using RnS.Experiments;
using RnS.Experiments.Tables;

namespace RnS.Reports.Analysis;

/// <summary>
/// Tells the columns of results in a wide table from those that stand beside them: an index, a seed, a parameter, a
/// remark or a mean. A column that could be either is refused, with the flags that settle it.
/// </summary>
internal sealed class WideColumns
{
    /// <summary>With fewer rows than this, a column of results may run in equal steps by chance.</summary>
    private const int MinRowsForCounter = 5;

    /// <summary>With fewer rows than this, whole results may fall in a regular pattern by chance.</summary>
    private const int MinRowsForPattern = 8;

    private const int MinRowsForSteps = 3;

    // How many times larger or smaller than all the other columns one must be to be of another size.
    private const double ScaleOfSettings = 5;
    private const double ScaleOfSeeds = 1000;

    /// <summary>A replication is hardly ever this many times their range away from a system's other ones.</summary>
    private const double RangesApart = 4;

    /// <summary>A table with more columns than this has only those at its sides examined.</summary>
    private const int MaxColumnsExamined = 200;

    private readonly TableSample _sample;
    private readonly GivenColumns _given;
    private readonly TableNotes _notes;
    private readonly bool _areReplications;
    private readonly string? _pattern;

    /// <param name="sample">The table.</param>
    /// <param name="given">The columns that the user named.</param>
    /// <param name="candidates">The columns that have no role yet.</param>
    /// <param name="notes">Is told what is left out.</param>
    /// <exception cref="InvalidInputException">A column could hold results or something else.</exception>
    public WideColumns(TableSample sample, GivenColumns given, IEnumerable<int> candidates, TableNotes notes)
    {
        _sample = sample;
        _given = given;
        _notes = notes;
        _areReplications = given.Systems.Length > 0;
        Values = [.. candidates];
        LeaveOutText();
        _pattern = sample.Table.HasHeader ? Labels.CommonPattern([.. Examined().Select(sample.Name)]) : null;
        foreach (var column in Examined().Where(IsIdentifier))
        {
            LeaveOutLabel(column);
        }

        foreach (var column in Examined().Where(IsCertainCounter))
        {
            notes.Warnings.Add(
                $"{Subject(column)} counts the rows, so it was taken to label them. "
                    + $"If it holds results, pass --keep {sample.Argument(column)}."
            );
            LeaveOutLabel(column);
        }

        // A parameter among the columns would spoil the arithmetic of a mean beside them.
        var sources = Values.Where(column => !StandsOut(column) || sample.HasFractions(column) || IsSummary(column));
        var computed = new ComputedColumns(sample, StandsOut).Search([.. sources]);
        foreach (var column in computed.Certain.Except(given.Kept))
        {
            LeaveOut(column, "computed from the others");
        }

        RefuseDoubtful(computed.Doubtful);
        RequireOneQuantity();
    }

    public List<int> Values { get; }

    /// <summary>The first column that was found to label the rows.</summary>
    public int? Label { get; private set; }

    private List<int> Examined()
    {
        const int Side = MaxColumnsExamined / 2;
        var columns = Values.Count <= MaxColumnsExamined ? Values : [.. Values[..Side], .. Values[^Side..]];
        return [.. columns.Except(_given.Kept).Where(column => _sample.Cells(column).Any())];
    }

    private List<int> Others(int column) =>
        [.. Values.Where(other => other != column && _sample.HasNumbers(other)).Take(MaxColumnsExamined)];

    private string Subject(int column) =>
        _sample.Table.IsNamed(column) ? $"The column {_sample.Title(column)}" : $"Column {_sample.Name(column)}";

    private void LeaveOut(int column, string reason)
    {
        Values.Remove(column);
        _notes.LeftOutColumns.Add(new(column + 1, _sample.Name(column), reason));
    }

    private void LeaveOutLabel(int column)
    {
        Label ??= column;
        LeaveOut(column, "labels the rows");
    }

    private void LeaveOutText()
    {
        // True and false are results only in a table without numbers. Beside numbers they are remarks on the row.
        var hasNumbers = Values.Any(column => _sample.HasNumbers(column) && !IsIdentifier(column));
        if (!hasNumbers && !Values.Any(_sample.IsBoolean))
        {
            return;
        }

        var text = Values
            .Where(column => _sample.IsText(column) && !_sample.HasNumbers(column) && !_given.Kept.Contains(column))
            .Where(column => hasNumbers || !_sample.IsBoolean(column))
            .ToList();
        text.ForEach(column => LeaveOut(column, "text"));
        if (text.Count > 0)
        {
            var titles = AnalysisWarnings.ListNames(text.ConvertAll(_sample.Name));
            _notes.Warnings.Add($"Left out for holding text and no numbers: {titles}.");
        }
    }

    private bool IsSummary(int column) => SummaryColumns.IsStatistic(_sample.Name(column));

    private bool IsIdentifier(int column) =>
        _sample.IsWhole(column)
        && (
            Labels.IsIdentifier(_sample.Name(column))
            || (_sample.IsUnnamed(column) && (column == 0 || _sample.CountsRows(column)))
        );

    /// <summary>Whether a column is not named like the numbered replications beside it.</summary>
    private bool StandsOut(int column) =>
        _areReplications && _pattern is not null && Labels.Pattern(_sample.Name(column)) != _pattern;

    /// <summary>Whether a column is named as one of a series, such as s1, s2, s3 or a, b, c.</summary>
    private bool IsOneOfSeries(int column)
    {
        if (!_sample.Table.IsNamed(column))
        {
            return false;
        }

        var name = _sample.Name(column);
        return Labels.Pattern(name) == _pattern
            || (
                name is [var letter]
                && Others(column).Any(other => _sample.Name(other) is [var next] && Math.Abs(next - letter) == 1)
            );
    }

    private bool IsCertainCounter(int column) =>
        _sample.Body.Count >= MinRowsForCounter
        && _sample.CountsRows(column)
        && Others(column).Any(_sample.HasFractions)
        && (column == 0 || !IsOneOfSeries(column));

    private void RefuseDoubtful(List<int> perhapsComputed)
    {
        List<string> problems = [];
        foreach (var column in Examined())
        {
            var doubt = perhapsComputed.Contains(column) ? "equals a summary of the other columns" : Doubt(column);
            var argument = _sample.Argument(column);
            if (doubt is not null)
            {
                var role = _areReplications ? "a replication" : "a system";
                var refusal = _sample.Refusal(
                    $"{Subject(column)} {doubt}, so it may not be {role}. "
                        + $"Pass --ignore {argument} to leave it out, or --keep {argument} if it is one."
                );
                problems.Add(refusal.Message);
            }
            else if (!_areReplications && _sample.Body.Count > 2 && _sample.CountsRows(column))
            {
                _notes.Warnings.Add(
                    $"{Subject(column)} counts the rows but was taken as a system. "
                        + $"If it labels the replications, pass --replication {argument}."
                );
            }
        }

        if (problems.Count > 0)
        {
            throw new InvalidInputException(problems);
        }
    }

    /// <summary>Why a column may hold something other than results; null if there is no reason to think so.</summary>
    private string? Doubt(int column)
    {
        if (StandsOut(column))
        {
            return "is not named like the numbered columns beside it";
        }

        if (
            IsSummary(column)
            && (_areReplications || (Values.Count > 1 && Values.All(IsSummary) && !Values.All(IsExtreme)))
        )
        {
            return "is named like a summary";
        }

        if (Values.Count == 1 || IsOneOfSeries(column))
        {
            return null;
        }

        var numbers = _sample.Numbers(column);
        if (
            IsFactor(numbers)
            && Others(column).Any(other => _sample.Numbers(other).Distinct().Count() * 2 > numbers.Count)
        )
        {
            return "repeats a few values in a regular pattern, as a parameter does";
        }

        if (numbers.Count < 2)
        {
            return null;
        }

        var others = Others(column).FindAll(other => !_sample.CountsRows(other));
        if (_sample.IsWhole(column) && DoubtOfWholeNumbers(column, numbers, others) is { } doubt)
        {
            return doubt;
        }

        var isOffScale = IsOffScale(numbers, others, ScaleOfSettings);

        // Of just two columns, either may be far the smaller, so that alone is little evidence.
        var rowsNeeded = isOffScale && others.Count > 1 ? MinRowsForSteps : MinRowsForCounter;
        if (NumericHeader.HasEqualSteps(numbers) && numbers.Count >= rowsNeeded)
        {
            return "runs in equal steps";
        }

        if (isOffScale && numbers.Distinct().Count() == 1)
        {
            return "holds one value, of another size than the rest";
        }

        return _areReplications && IsFarInEveryRow(column, others)
            ? "is far from the other columns in every row"
            : null;
    }

    private string? DoubtOfWholeNumbers(int column, List<double> numbers, List<int> others)
    {
        var isBesideFractions = others.Count > 0 && others.All(_sample.HasFractions);
        if (_sample.CountsRows(column) && (numbers.Count >= MinRowsForSteps || isBesideFractions))
        {
            return "counts the rows";
        }

        if (Labels.MentionsIdentifier(_sample.Name(column)))
        {
            return "is named like a seed or an id";
        }

        List<double> sorted = [.. numbers.Order()];
        if (
            sorted is [0 or 1, ..]
            && NumericHeader.HasEqualSteps(sorted)
            && (isBesideFractions || sorted.Count >= MinRowsForPattern)
        )
        {
            return "numbers the rows in some order";
        }

        if (others.Count < 2)
        {
            return null;
        }

        bool IsApart(List<double> other) => other.Min() > sorted[^1] || other.Max() < sorted[0];
        var isOdd = isBesideFractions
            ? IsOffScale(numbers, others, ScaleOfSettings)
                || (
                    sorted[0] > 0
                    && sorted.Distinct().Count() > MinRowsForSteps
                    && others.Select(_sample.Numbers).All(IsApart)
                )
            : IsOffScale(numbers, others, ScaleOfSeeds);
        return isOdd ? "holds whole numbers of another size than the rest" : null;
    }

    /// <summary>Whether each cell is far outside the range of the replications beside it.</summary>
    private bool IsFarInEveryRow(int column, List<int> others)
    {
        bool IsFar(Row row)
        {
            double? Value(int at) => _sample.Printed(row, at)?.Value;
            List<double> rest = [.. others.Select(Value).OfType<double>()];
            return rest.Count > 1
                && Value(column) is { } value
                && Math.Abs(value - rest.Average()) > RangesApart * (rest.Max() - rest.Min());
        }

        return _sample.Body.Count + others.Count >= MinRowsForCounter && _sample.Body.All(IsFar);
    }

    /// <summary>Systems may well be named min and max, after a setting.</summary>
    private bool IsExtreme(int column) => Labels.IsOneOf(_sample.Name(column), "min", "max");

    /// <summary>Whether the numbers go through two or more levels in blocks of one length, or in a cycle.</summary>
    private static bool IsFactor(List<double> numbers)
    {
        var levels = numbers.Distinct().ToList();
        if (numbers.Count < MinRowsForCounter || levels.Count < 2 || levels.Count * 2 > numbers.Count)
        {
            return false;
        }

        var block = numbers.IndexOf(levels[1]);
        return numbers.Count % (block * levels.Count) == 0
            && numbers.Index().All(pair => pair.Item == levels[pair.Index / block % levels.Count]);
    }

    /// <summary>A column that is mostly 0 does not count, as a good system may well reach that.</summary>
    private bool IsOffScale(List<double> numbers, List<int> others, double scale)
    {
        static double Size(List<double> values) => values.Select(Math.Abs).Order().ElementAt(values.Count / 2);
        var size = Size(numbers);
        var sizes = others.ConvertAll(other => Size(_sample.Numbers(other)));
        return size > 0
            && sizes.Count > 0
            && sizes.Max() > 0
            && (size > scale * sizes.Max() || size * scale < sizes.Min());
    }

    private void RequireOneQuantity()
    {
        var named = _sample.Table.Quantities;
        var quantities = Values
            .Except(_given.Kept)
            .Where(column => column < named.Count)
            .Select(column => named[column])
            .Distinct()
            .ToList();
        if (quantities.Count > 1)
        {
            throw _sample.Refusal(
                $"The top row of the header names {AnalysisWarnings.ListNames(quantities)}, which may be different "
                    + $"quantities. Leave some out, as in --ignore {InputErrors.Quote(quantities[^1])}, "
                    + "or name them with --keep to compare them all."
            );
        }
    }
}
