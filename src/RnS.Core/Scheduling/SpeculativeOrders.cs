using RnS.Engine;
using RnS.Procedures;

namespace RnS.Scheduling;

/// <summary>Work for idle slots: the procedure's guess at the next round, then twice as much, and so on.</summary>
internal sealed class SpeculativeOrders(Selection selection)
{
    private const int LargestMultiple = 1024;

    /// <summary>
    /// With less than this many times the work so far as its budget, a run may end before it uses a guess.
    /// </summary>
    private const int LeastBudgetMultiple = 4;

    /// <summary>
    /// A guess reads every system. After an empty one, the next waits for a new replication for each this many systems.
    /// </summary>
    private const int SystemsPerAwaitedReplication = 16;

    private readonly Queue<Order> _orders = new();
    private int _multiple = 1;
    private long _nextGuessAtReplications;

    public int Count => _orders.Count;

    /// <summary>Starts afresh for a new pass.</summary>
    public void Reset()
    {
        _multiple = 1;
        _orders.Clear();
    }

    public void Clear() => _orders.Clear();

    /// <summary>
    /// Takes the next guessed order, which is at most <paramref name="window"/> past its system's summary.
    /// </summary>
    public bool TryTake(long window, out Order order)
    {
        var replications = selection.State.Replications;
        if (selection.Study.Options.Budget < LeastBudgetMultiple * replications)
        {
            _orders.Clear();
        }
        else if (_orders.Count == 0 && _multiple <= LargestMultiple && replications >= _nextGuessAtReplications)
        {
            Guess(window);
        }

        return _orders.TryDequeue(out order);
    }

    /// <summary>Returns an order that is not used up to the back of the queue.</summary>
    public void PutBack(in Order order) => _orders.Enqueue(order);

    private void Guess(long window)
    {
        var state = selection.State;
        foreach (var order in selection.Study.Procedure.PredictOrders(state))
        {
            var folded = state[order.System].N;
            var ahead = (long)Math.Min((double)_multiple * (order.Target - folded), window);
            _orders.Enqueue(order with { Target = folded + ahead });
        }

        if (_orders.Count > 0)
        {
            _multiple *= 2;
        }
        else
        {
            _nextGuessAtReplications = state.Replications + 1 + (state.Count / SystemsPerAwaitedReplication);
        }
    }
}
