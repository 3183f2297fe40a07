namespace RnS.Experiments.Documents;

/// <summary>Shares the literals that repeat, so that a million systems hold few objects.</summary>
internal sealed class LiteralPool
{
    private const int Capacity = 1 << 16;
    private readonly Dictionary<string, Literal> _known = new(StringComparer.Ordinal);

    public Literal Get(ReadOnlySpan<char> text)
    {
        if (!_known.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out var literal))
        {
            literal = Literal.Parse(text.ToString());
            if (_known.Count < Capacity)
            {
                _known[literal.Text] = literal;
            }
        }

        return literal;
    }
}
