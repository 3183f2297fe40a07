using System.Collections;

namespace RnS.Procedures;

/// <summary>The indices that changed since the last checkpoint.</summary>
internal sealed class ChangeSet(int length)
{
    private readonly BitArray _marked = new(length);
    private List<int> _indices = [];

    public void Mark(int index)
    {
        if (!_marked[index])
        {
            _marked[index] = true;
            _indices.Add(index);
        }
    }

    /// <summary>Returns the changed indices and starts afresh.</summary>
    public List<int> Take()
    {
        var taken = _indices;
        _indices = [];
        taken.ForEach(index => _marked[index] = false);
        return taken;
    }
}
