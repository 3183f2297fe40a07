namespace RnS.Procedures;

/// <summary>
/// Numbers that a procedure remembers between rounds. They start at zero, and only changes are checkpointed.
/// </summary>
internal sealed class Column(int length)
{
    private readonly double[] _values = new double[length];

    public int Length => _values.Length;

    public ReadOnlySpan<double> Span => _values;

    public ChangeSet Changes { get; } = new(length);

    public double this[int index]
    {
        get => _values[index];
        set
        {
            if (BitConverter.DoubleToInt64Bits(value) != BitConverter.DoubleToInt64Bits(_values[index]))
            {
                _values[index] = value;
                Changes.Mark(index);
            }
        }
    }
}
