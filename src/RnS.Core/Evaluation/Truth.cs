using RnS.Engine;
using static System.FormattableString;

namespace RnS.Evaluation;

/// <summary>
/// The systems' true values, oriented so that larger is better, and the judgement of a pick against them.
/// </summary>
internal sealed class Truth
{
    public const string Parameter = "truth";

    /// <summary>The relative error that counts as rounding: about twenty units in the last place.</summary>
    private const double Rounding = 4e-15;

    /// <summary>A difference of this share of delta also counts as rounding.</summary>
    private const double ShareOfDelta = 1e-9;

    private readonly double[] _values;
    private readonly double[] _descending;
    private readonly double? _delta;
    private readonly int _top;

    /// <summary>A system's <c>truth</c> parameter comes before what the model knows.</summary>
    /// <exception cref="InvalidInputException">Some system has no finite true value.</exception>
    public Truth(Study study)
    {
        _delta = study.Options.Delta;
        _top = study.Options.Top;
        _values = [.. study.Systems.Select(system => study.Problem.Sign * (TrueValue(study, system) ?? double.NaN))];
        var unknown = study.Systems.Where((_, i) => !double.IsFinite(_values[i])).ToList();
        if (unknown.Count > 0)
        {
            throw new InvalidInputException(
                $"An evaluation needs the true {study.Options.Measure} of every system, "
                    + Invariant($"and {unknown.Count:N0} of {_values.Length:N0} have none. ")
                    + WhyUnknown(study, unknown[0])
            );
        }

        _descending = [.. _values.OrderDescending()];
    }

    /// <summary>Whether the true top leads the rest by delta, as a promise of correct selection supposes.</summary>
    public bool LeadsByDelta =>
        _top == _values.Length || (_delta is { } delta && Compare(LastOfTop, _descending[_top], delta) >= 0);

    /// <summary>Whether no pick at all could be more than delta short.</summary>
    public bool AllAreGood => _delta is { } delta && Compare(LastOfTop, _descending[^1], delta) <= 0;

    public bool HasGapOfDelta => _delta is { } delta && _values.Any(value => Compare(LastOfTop, value, delta) == 0);

    /// <summary>The best value, or for a top the least value in it.</summary>
    private double LastOfTop => _descending[_top - 1];

    /// <summary>
    /// A pick is good if each system in it is within delta of <see cref="LastOfTop"/>, and correct if no system left
    /// out is better than one in it. Its gap is how far its worst system falls short.
    /// </summary>
    public (bool IsGood, bool IsCorrect, double Gap) Judge(IReadOnlyList<int> pick)
    {
        var picked = pick.Select(system => _values[system]).OrderDescending().ToList();
        var isCorrect = picked.Index().All(each => Compare(_descending[each.Index], each.Item, 0) <= 0);
        var isGood = _delta is { } delta && Compare(LastOfTop, picked[^1], delta) <= 0;
        var gap = isCorrect ? 0 : Math.Max(0, LastOfTop - picked[^1]);
        return (isGood, isCorrect, gap);
    }

    private static double? TrueValue(Study study, SimulatedSystem system) =>
        system.Find(Parameter) is null
            ? study.Model.Truth(system, study.Options.Measure)
            : system.FindNumber(Parameter);

    private static string WhyUnknown(Study study, SimulatedSystem system)
    {
        if (system.Find(Parameter) is not null)
        {
            return $"The '{Parameter}' of '{system.Name}' must be a number, not '{system.Text(Parameter)}'.";
        }

        if (study.Model.Truth(system, study.Options.Measure) is not null)
        {
            return $"The distribution of '{system.Name}' has no finite {study.Options.Measure}.";
        }

        return $"The model does not know that of '{system.Name}': "
            + $"list the systems, each with a '{Parameter}' parameter.";
    }

    /// <summary>
    /// The sign of high − low − gap, where rounding counts as zero: in binary, 1.1 − 1 is above 0.1 and 0.3 −
    /// 0.2 is below it.
    /// </summary>
    private int Compare(double high, double low, double gap)
    {
        var excess = high - low - gap;
        var tolerance = (Rounding * Math.Max(Math.Abs(high), Math.Abs(low))) + (ShareOfDelta * (_delta ?? 0));
        return Math.Abs(excess) <= tolerance ? 0 : Math.Sign(excess);
    }
}
