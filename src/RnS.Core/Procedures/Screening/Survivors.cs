using RnS.Procedures.Normal;
using RnS.Statistics;

namespace RnS.Procedures.Screening;

/// <summary>Which systems a procedure has not dropped.</summary>
internal static class Survivors
{
    private const string Dropped = "dropped";

    /// <summary>In index order.</summary>
    public static List<int> Of(SelectionState state) => Entrants(state, int.MaxValue);

    /// <summary>The systems that were not dropped before a level of a tournament, in index order.</summary>
    public static List<int> Entrants(SelectionState state, int level)
    {
        var dropped = state.Columns.GetValueOrDefault(Dropped);
        return
        [
            .. Enumerable.Range(0, state.Count).Where(i => dropped is null || dropped[i] == 0 || dropped[i] >= level),
        ];
    }

    public static bool Includes(SelectionState state, int system) =>
        !state.Columns.TryGetValue(Dropped, out var dropped) || dropped[system] == 0;

    public static void Drop(SelectionState state, int system, int level = 1) => state.Column(Dropped)[system] = level;

    /// <summary>
    /// The survivor with the largest mean leads. A dropped system's mean may be larger, but comes from fewer
    /// replications.
    /// </summary>
    public static Assessment Assessment(SelectionState state)
    {
        var alive = Of(state);
        var leader = Ranking.Largest(alive.Count, 1, place =>
            state[alive[place]] is { N: > 0 } summary ? summary.Mean : double.NegativeInfinity
        )[0];
        return new([alive[leader]]) { Open = alive.Count, Warnings = FlatOutputs.Warnings(state) };
    }
}
