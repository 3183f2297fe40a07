using RnS.Statistics;

namespace RnS.Experiments.Tables;

/// <summary>Signs that a first row of different numbers holds the levels of a parameter, and not results.</summary>
internal static class NumericHeader
{
    /// <summary>The relative error within which two steps between numbers count as equal.</summary>
    private const double StepTolerance = 1e-9;

    /// <summary>Results seldom fall in equal steps over this many columns.</summary>
    private const int StepsThatSuffice = 4;

    // How unlikely a value must be, given those under it, to count as out of place. The more the row looks like a
    // parameter's levels, the less it takes.
    private const double ChanceInEqualSteps = 0.02;
    private const double ChanceInOrder = 0.002;
    private const double ChanceInDisorder = 0.0001;

    public static bool IsPlausible(Row first, List<Row> below, List<int> columns)
    {
        var values = Values(first, columns);
        var hasEqualSteps = HasEqualSteps(values) && !below.Any(row => HasEqualSteps(Values(row, columns)));
        if (hasEqualSteps && (values.Count >= StepsThatSuffice || (values[0] is 0 or 1 && values[1] == values[0] + 1)))
        {
            return true;
        }

        var chance = ChanceInDisorder;
        if (hasEqualSteps)
        {
            chance = ChanceInEqualSteps;
        }
        else if (values.SequenceEqual(values.Order()) || values.SequenceEqual(values.OrderDescending()))
        {
            chance = ChanceInOrder;
        }

        // A first replication may be far from the others too, as after a cold start, but it is no rounder than they.
        var isRound = columns.All(column =>
            !Numeral.IsFraction(first[column]) || below.Any(row => row[column].Length > first[column].Length)
        );
        return isRound && columns.Count(column => ChanceOf(first, below, column) < chance) * 2 > columns.Count;
    }

    private static double Value(string cell) => Numeral.Read(cell)?.With('.') ?? double.NaN;

    private static List<double> Values(Row row, List<int> columns) => columns.ConvertAll(column => Value(row[column]));

    /// <summary>Whether three or more numbers rise or fall in equal steps.</summary>
    public static bool HasEqualSteps(List<double> values)
    {
        if (values is not [var first, var second, _, ..])
        {
            return false;
        }

        var step = second - first;
        return values
            .Zip(values.Skip(1))
            .All(pair => Math.Abs(pair.Second - pair.First - step) < StepTolerance * Math.Abs(step));
    }

    /// <summary>The chance that one more normal value lies as far from those below as the first row's does.</summary>
    private static double ChanceOf(Row first, List<Row> below, int column)
    {
        var rest = Summary.Of([.. below.Select(row => Value(row[column])).Where(double.IsFinite)]);
        if (rest.M2 == 0 || !double.IsFinite(rest.M2))
        {
            return 1;
        }

        var t = Math.Abs(Value(first[column]) - rest.Mean) / (rest.Sd * Math.Sqrt(1 + (1.0 / rest.N)));
        return double.IsFinite(t) ? 2 * Tails.Student(t, rest.N - 1) : 0;
    }
}
