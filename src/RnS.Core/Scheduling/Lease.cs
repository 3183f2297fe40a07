using RnS.Engine;
using RnS.Procedures;
using RnS.Statistics;

namespace RnS.Scheduling;

/// <summary>What all the orders of one pass share. A scheduler numbers its passes from 1.</summary>
internal sealed record PassSettings(int Number, double[] Parameters, bool WantsSampleStatistics)
{
    public static PassSettings None { get; } = new(0, [], WantsSampleStatistics: false);
}

/// <summary>
/// The job of simulating a range of one system's replications. It may be lost, delayed or carried out twice, so it
/// carries all that an accumulator needs to start from nothing.
/// </summary>
/// <param name="Id">Unique within its scheduler.</param>
/// <param name="Worker">Who holds it.</param>
/// <param name="Pass">The pass in which it was issued.</param>
/// <param name="Order">The system's order in that pass.</param>
/// <param name="From">The system's summary, as the scheduler had it then.</param>
/// <param name="First">The first replication to simulate.</param>
/// <param name="Count">How many to simulate. An empty lease only tells the system its order.</param>
internal sealed record Lease(
    long Id,
    string Worker,
    PassSettings Pass,
    Order Order,
    Summary From,
    long First,
    int Count
)
{
    /// <summary>
    /// Whether the range is for a later round. The lease still carries this pass's order, so that an older order can
    /// never be applied to the summary that comes with it.
    /// </summary>
    public bool IsSpeculative { get; init; }

    /// <summary>
    /// The rerun to carry out, if the lease is for one. Its outputs go straight to the scheduler, past any accumulator.
    /// </summary>
    public Rerun? Rerun { get; init; }

    public int System => Order.System;

    public long End => First + Count;

    /// <summary>
    /// The order to simulate under. This pass's stopping rule must not cut short a later round's range.
    /// </summary>
    public Order OrderToSimulate => IsSpeculative ? Order with { MayStop = false } : Order;

    /// <summary>The part of the lease from replication <paramref name="first"/> on.</summary>
    public Lease StartingAt(long first) => this with { First = first, Count = (int)(End - first) };
}

/// <summary>The values simulated for a lease, which may be fewer than it asked for, and the time they took.</summary>
internal readonly record struct SimulatedRange(Batch Batch, double Seconds)
{
    /// <summary>
    /// How the model failed on the replication after the last value. It is not always the batch's own exception,
    /// because only the message travels between processes.
    /// </summary>
    public Exception? Failure { get; init; } = Batch.Failure;

    /// <summary>The outcome of a lease for which nothing had to be simulated.</summary>
    public static SimulatedRange Empty(Lease lease) => new(new(lease.First, ReadOnlyMemory<double>.Empty), Seconds: 0);
}

/// <summary>Where a system stands after a lease.</summary>
internal readonly record struct LeaseReport(long LeaseId, int System)
{
    /// <summary>The lease was not carried out, through no fault of the model's. The other members are unset.</summary>
    public bool IsLost { get; init; }

    /// <summary>It is of a rerun, so it has no summary, and its <see cref="Values"/> are the raw outputs.</summary>
    public bool IsRerun { get; init; }

    public Summary Summary { get; init; }

    /// <summary>Where the lease's work ended: before its end if the order was met, or if it took too long.</summary>
    public long Reached { get; init; }

    /// <summary>The accumulator has every value below this index, folded or not.</summary>
    public long HeldUpTo { get; init; }

    /// <summary>Tells one accumulator of the system from the next, which has none of its values. Never 0.</summary>
    public int AccumulatorId { get; init; }

    /// <summary>The number of the pass whose order the accumulator follows.</summary>
    public int PassNumber { get; init; }

    /// <summary>The last values in the summary, if the accumulator keeps values.</summary>
    public double[]? Values { get; init; }

    public double[]? SampleStatistics { get; init; }

    /// <summary>How the model failed on the replication that the order needs next.</summary>
    public Exception? Failure { get; init; }

    /// <summary>How many replications were simulated for the lease, needed or not.</summary>
    public int Simulated { get; init; }

    public double Seconds { get; init; }

    public static LeaseReport Lost(Lease lease) => new(lease.Id, lease.System) { IsLost = true };

    public static LeaseReport OfRerun(Lease lease, double[] outputs, double seconds) =>
        new(lease.Id, lease.System)
        {
            IsRerun = true,
            Values = outputs,
            Simulated = outputs.Length,
            Seconds = seconds,
        };
}
