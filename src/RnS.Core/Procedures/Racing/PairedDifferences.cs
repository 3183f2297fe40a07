using RnS.Statistics;

namespace RnS.Procedures.Racing;

/// <summary>
/// Summaries of each rival's values less those of one leader, over the replications that both have. A summary is
/// continued for as long as the leader stays the same, and is the same as if it had been made afresh.
/// </summary>
internal sealed class PairedDifferences(int systems)
{
    private readonly (int Leader, Summary Excess)[] _kept = new (int, Summary)[systems];

    public Summary Of(int rival, int leader, SelectionState state)
    {
        var excess = _kept[rival].Leader == leader ? _kept[rival].Excess : default;
        var theirs = state.Values(rival);
        var ours = state.Values(leader);
        for (var j = (int)excess.N; j < Math.Min(ours.Length, theirs.Length); j++)
        {
            excess = excess.Add(theirs[j] - ours[j]);
        }

        _kept[rival] = (leader, excess);
        return excess;
    }
}
