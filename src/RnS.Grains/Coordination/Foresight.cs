using RnS.Engine;
using RnS.Procedures;

namespace RnS.Grains.Coordination;

/// <summary>Work for idle slots: the procedure's guess at the next round, then twice as much, and so on.</summary>
internal sealed class Foresight(Selection selection)
{
    private const int Deepest = 1024;

    private int _depth;
    private long _nextGuessAt;

    public Queue<Order> Orders { get; } = new();

    public void Reset()
    {
        _depth = 1;
        Orders.Clear();
    }

    /// <summary>Guesses again if no orders are left. A guess costs a pass over all systems, so after an empty one the next waits for more data.</summary>
    public bool HasOrders(long mostAhead)
    {
        var state = selection.State;
        if (Orders.Count == 0 && _depth <= Deepest && state.Replications >= _nextGuessAt)
        {
            foreach (var order in selection.Study.Procedure.PredictOrders(state))
            {
                var n = state[order.System].N;
                Orders.Enqueue(
                    order with
                    {
                        Target = n + (long)Math.Min((double)_depth * (order.Target - n), mostAhead),
                    }
                );
            }

            (_depth, _nextGuessAt) =
                Orders.Count > 0 ? (2 * _depth, 0) : (_depth, state.Replications + 1 + (state.Count / 16));
        }

        return Orders.Count > 0;
    }
}
