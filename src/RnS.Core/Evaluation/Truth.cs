using RnS.Engine;
using static System.FormattableString;

namespace RnS.Evaluation;

/// <summary>The systems' true values, oriented so that larger is better, and the judgement of a pick against them.</summary>
internal sealed class Truth
{
    public const string Parameter = "truth";

    /// <summary>About twenty units in the last place.</summary>
    private const double Rounding = 4e-15;

    private readonly double[] _values,
        _descending;
    private readonly double? _delta;
    private readonly int _top;

    /// <summary>A system's <c>truth</c> parameter comes before what the model knows.</summary>
    /// <exception cref="InvalidInputException">Some system has no finite true value.</exception>
    public Truth(Study study)
    {
        (_delta, _top) = (study.Options.Delta, study.Options.Top);
        _values =
        [
            .. study.Systems.Select(system =>
                study.Problem.Sign
                * (
                    (
                        system.Find(Parameter) is null
                            ? study.Model.Truth(system, study.Options.Measure)
                            : system.FindNumber(Parameter)
                    ) ?? double.NaN
                )
            ),
        ];
        if (study.Systems.Where((_, i) => !double.IsFinite(_values[i])).ToList() is [var first, ..] unknown)
        {
            var measure = study.Options.Measure;
            throw new InvalidInputException(
                Invariant(
                    $"An evaluation needs the true {measure} of every system, and {unknown.Count:N0} of {_values.Length:N0} have none. "
                )
                    + (
                        first.Find(Parameter) is not null
                            ? $"The '{Parameter}' of '{first.Name}' must be a number, not '{first.Text(Parameter)}'."
                        : study.Model.Truth(first, measure) is not null
                            ? $"The distribution of '{first.Name}' has no finite {measure}."
                        : $"The model does not know that of '{first.Name}': list the systems, each with a '{Parameter}' parameter."
                    )
            );
        }

        _descending = [.. _values.OrderDescending()];
    }

    /// <summary>Whether the true top leads the rest by delta, as a promise of correct selection supposes.</summary>
    public bool LeadsByDelta =>
        _top == _values.Length || (_delta is { } delta && Compare(Last, _descending[_top], delta) >= 0);

    /// <summary>Whether no pick at all could be more than delta short.</summary>
    public bool AllAreGood => _delta is { } delta && Compare(Last, _descending[^1], delta) <= 0;

    public bool HasGapOfDelta => _delta is { } delta && _values.Any(value => Compare(Last, value, delta) == 0);

    /// <summary>The best value, or for a top the least value in it.</summary>
    private double Last => _descending[_top - 1];

    /// <summary>
    /// A pick is good if each system in it is within delta of <see cref="Last"/>, and correct if no system left out is
    /// better than one in it. Its gap is how far its worst system falls short.
    /// </summary>
    public (bool IsGood, bool IsCorrect, double Gap) Judge(IReadOnlyList<int> pick)
    {
        var picked = pick.Select(system => _values[system]).OrderDescending().ToList();
        var isCorrect = picked.Index().All(each => Compare(_descending[each.Index], each.Item, 0) <= 0);
        return (
            _delta is { } delta && Compare(Last, picked[^1], delta) <= 0,
            isCorrect,
            isCorrect ? 0 : Math.Max(0, Last - picked[^1])
        );
    }

    /// <summary>The sign of high − low − gap, where rounding counts as zero: in binary, 1.1 − 1 is above 0.1 and 0.3 − 0.2 is below it.</summary>
    private int Compare(double high, double low, double gap)
    {
        var excess = high - low - gap;
        return Math.Abs(excess) <= (Rounding * Math.Max(Math.Abs(high), Math.Abs(low))) + (1e-9 * (_delta ?? 0))
            ? 0
            : Math.Sign(excess);
    }
}
