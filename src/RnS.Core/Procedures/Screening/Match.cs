using RnS.Procedures.Normal;
using RnS.Statistics;

namespace RnS.Procedures.Screening;

/// <summary>What all the matches of one level share.</summary>
internal sealed record MatchRule(int Level, int FirstStage, double Alpha, double Delta)
{
    /// <summary>h² = ν((2α/(k − 1))^(−2/ν) − 1).</summary>
    public double HSquared(int players) =>
        (FirstStage - 1) * Precise.ExpLessOne(-2 * Math.Log(2 * Alpha / Math.Max(1, players - 1)) / (FirstStage - 1));
}

/// <summary>
/// Kim and Nelson's rule among a group of systems, on their replications from <paramref name="starts"/> onwards.
/// All that it holds follows from the selection's state, so it can be rebuilt at any round.
/// </summary>
internal sealed class Match(int[] members, MatchRule rule, SelectionState state, Column starts)
{
    /// <summary>
    /// The places in <c>members</c> of the systems that are still in the match, best first after a check.
    /// </summary>
    private readonly List<int> _remaining =
    [
        .. Enumerable.Range(0, members.Length).Where(member => Survivors.Includes(state, members[member])),
    ];
    private readonly double[] _sums = new double[members.Length];
    private readonly double _h2 = rule.HSquared(members.Length);

    /// <summary>S² for each pair of members, once it has been needed; NaN before.</summary>
    private readonly double[] _variances = new double[members.Length * (members.Length - 1) / 2];
    private int _summed;
    private long _constantAfter;

    public bool IsOpen => _remaining.Count > 1;

    public IEnumerable<int> Alive => _remaining.Select(member => members[member]);

    /// <summary>
    /// At count t, drops i if t(X̄_j − X̄_i) ≥ max(0, h²S²_ij/(2δ) − δt/2) for some j alive before this
    /// check. Once that allowance is zero, a tie goes to the first name.
    /// </summary>
    public void Check(int count, long constantAfter)
    {
        if (_constantAfter != constantAfter)
        {
            _constantAfter = constantAfter;
            Array.Fill(_variances, double.NaN);
        }

        // Summing from a common origin keeps the digits of outputs that are far from zero.
        var origin = Values(0)[0];
        foreach (var member in _remaining)
        {
            foreach (var value in Values(member)[_summed..count])
            {
                _sums[member] += value - origin;
            }
        }

        _summed = count;
        _remaining.Sort((a, b) => (_sums[b], a).CompareTo((_sums[a], b)));

        // Going from the last place upwards lets a system that this check drops still eliminate those below it.
        for (var place = _remaining.Count - 1; place > 0; place--)
        {
            if (IsBeaten(place, count))
            {
                Survivors.Drop(state, members[_remaining[place]], rule.Level);
                _remaining.RemoveAt(place);
            }
        }
    }

    private static bool IsConstant(ReadOnlySpan<double> values) => !values.ContainsAnyExcept(values[0]);

    private static double VarianceOfDifferences(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var sum = 0.0;
        var squares = 0.0;
        for (var n = 1; n < x.Length; n++)
        {
            var shifted = x[n] - y[n] - (x[0] - y[0]);
            sum += shifted;
            squares += shifted * shifted;
        }

        return (squares - (sum * sum / x.Length)) / (x.Length - 1);
    }

    private ReadOnlySpan<double> Values(int member) => state.Values(members[member])[(int)starts[members[member]]..];

    private bool IsBeaten(int place, int count)
    {
        var i = _remaining[place];
        for (var above = 0; above < place; above++)
        {
            var j = _remaining[above];
            if (
                Variance(Math.Max(i, j), Math.Min(i, j), count) is { } variance
                && _sums[j] - _sums[i] >= (_h2 * variance / (2 * rule.Delta)) - (rule.Delta * count / 2)
            )
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// The first-stage variance of a pair's differences. If the differences or either system did not vary, it is taken
    /// from a longer first stage, and is null until that is complete.
    /// </summary>
    private double? Variance(int later, int earlier, int count)
    {
        ref var known = ref _variances[(later * (later - 1) / 2) + earlier];
        if (!double.IsNaN(known))
        {
            return known;
        }

        var x = Values(later);
        var y = Values(earlier);
        var variance = VarianceOfDifferences(x[..rule.FirstStage], y[..rule.FirstStage]);
        var varies = !Summary.IsRounding(variance, Math.Abs(x[0]) + Math.Abs(y[0]));
        if (
            rule.FirstStage >= _constantAfter
            || (varies && !IsConstant(x[..rule.FirstStage]) && !IsConstant(y[..rule.FirstStage]))
        )
        {
            known = variance;
            return known;
        }

        FlatOutputs.RecordUse(state);
        if (count < _constantAfter)
        {
            return null;
        }

        known = VarianceOfDifferences(x[..(int)_constantAfter], y[..(int)_constantAfter]);
        return known;
    }
}
