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
/// All that it holds follows from the ledger, so it can be rebuilt at any round.
/// </summary>
internal sealed class Match(int[] members, MatchRule rule, SelectionState state, Column starts)
{
    private readonly List<int> _seats =
    [
        .. Enumerable.Range(0, members.Length).Where(seat => Survivors.Includes(state, members[seat])),
    ];
    private readonly double[] _sums = new double[members.Length];
    private readonly double _h2 = rule.HSquared(members.Length);

    /// <summary>S² for each pair of seats, once it has been needed; NaN before.</summary>
    private readonly double[] _variances = new double[members.Length * (members.Length - 1) / 2];
    private int _summed;
    private long _proof;

    public bool IsOpen => _seats.Count > 1;

    public IEnumerable<int> Alive => _seats.Select(seat => members[seat]);

    /// <summary>
    /// At count t, drops i if t(X̄_j − X̄_i) ≥ max(0, h²S²_ij/(2δ) − δt/2) for some j alive before this check.
    /// Once that allowance is zero, a tie goes to the first name.
    /// </summary>
    public void Check(int count, long proof)
    {
        if (_proof != proof)
        {
            _proof = proof;
            Array.Fill(_variances, double.NaN);
        }

        // Summing from a common origin keeps the digits of outputs that are far from zero.
        var origin = Values(0)[0];
        foreach (var seat in _seats)
        {
            foreach (var value in Values(seat)[_summed..count])
            {
                _sums[seat] += value - origin;
            }
        }

        _summed = count;
        _seats.Sort((a, b) => (_sums[b], a).CompareTo((_sums[a], b)));

        // From the last place upwards, so that a system dropped in this check has had its say on all below it.
        for (var place = _seats.Count - 1; place > 0; place--)
        {
            if (IsBeaten(place, count))
            {
                Survivors.Drop(state, members[_seats[place]], rule.Level);
                _seats.RemoveAt(place);
            }
        }
    }

    private static bool IsConstant(ReadOnlySpan<double> values) => !values.ContainsAnyExcept(values[0]);

    private static double VarianceOfDifferences(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var (sum, squares) = (0.0, 0.0);
        for (var n = 1; n < x.Length; n++)
        {
            var shifted = x[n] - y[n] - (x[0] - y[0]);
            (sum, squares) = (sum + shifted, squares + (shifted * shifted));
        }

        return (squares - (sum * sum / x.Length)) / (x.Length - 1);
    }

    private ReadOnlySpan<double> Values(int seat) => state.Values(members[seat])[(int)starts[members[seat]]..];

    private bool IsBeaten(int place, int count)
    {
        var i = _seats[place];
        for (var above = 0; above < place; above++)
        {
            var j = _seats[above];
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

    /// <summary>The first-stage variance of a pair's differences. Where those or either system did not vary, it waits for a longer first stage.</summary>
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
            rule.FirstStage >= _proof
            || (varies && !IsConstant(x[..rule.FirstStage]) && !IsConstant(y[..rule.FirstStage]))
        )
        {
            return known = variance;
        }

        FlatOutputs.Note(state);
        return count < _proof ? null : known = VarianceOfDifferences(x[..(int)_proof], y[..(int)_proof]);
    }
}
