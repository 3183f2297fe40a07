namespace RnS.Statistics.Comparisons;

/// <summary>The moments, extremes and ties of a sample, gathered in one pass and in constant memory.</summary>
internal sealed class SampleShape
{
    /// <summary>Ties are counted only while a sample has at most this many different values.</summary>
    public const int MaxLevels = 10;

    private List<(double Value, long Count)>? _levels = [];

    public Summary Summary { get; private set; }

    public double Min { get; private set; } = double.PositiveInfinity;

    public double Max { get; private set; } = double.NegativeInfinity;

    /// <summary>How often the commonest value came; 0 if there are too many different values to count.</summary>
    public long Ties => _levels is { Count: > 0 } ? _levels.Max(level => level.Count) : 0;

    public static SampleShape Of(IEnumerable<double> values)
    {
        var shape = new SampleShape();
        foreach (var value in values)
        {
            shape.Add(value);
        }

        return shape;
    }

    public void Add(double value)
    {
        Summary = Summary.Add(value);
        Min = Math.Min(Min, value);
        Max = Math.Max(Max, value);
        if (_levels is null)
        {
            return;
        }

        for (var i = 0; i < _levels.Count; i++)
        {
            if (_levels[i].Value == value)
            {
                _levels[i] = (value, _levels[i].Count + 1);
                return;
            }
        }

        _levels.Add((value, 1));
        if (_levels.Count > MaxLevels)
        {
            _levels = null;
        }
    }
}
