namespace RnS.Procedures;

/// <summary>
/// Tells a system to reach <see cref="Target"/> replications in all. If it <see cref="MayStop"/>, it checks
/// <see cref="Procedure.Stops"/> before each replication and ends early when that holds.
/// </summary>
internal readonly record struct Order(int System, long Target, bool MayStop = false)
{
    /// <summary>The target of an order that only its rule ends. No count goes past it.</summary>
    public const long Unbounded = 1L << 53;

    /// <summary>⌈size⌉ as a target, and at most <see cref="Unbounded"/>.</summary>
    /// <exception cref="ArithmeticException">The size is NaN.</exception>
    public static long Size(double size)
    {
        if (double.IsNaN(size))
        {
            throw new ArithmeticException("A sample size is not a number.");
        }

        return (long)Math.Clamp(Math.Ceiling(size), 0, Unbounded);
    }
}

/// <summary>
/// Orders that run side by side, at most one for each system. An order that is already met costs nothing.
/// </summary>
internal sealed record Round(IReadOnlyList<Order> Orders)
{
    /// <summary>
    /// The numbers that <see cref="Procedure.Stops"/> and <see cref="Procedure.SampleStatistics"/> need in this round.
    /// </summary>
    public double[] Parameters { get; init; } = [];

    /// <summary>Whether each ordered system ends by returning its <see cref="Procedure.SampleStatistics"/>.</summary>
    public bool WantsSampleStatistics { get; init; }

    /// <summary>Brings all <paramref name="systems"/> to the same count.</summary>
    public static Round All(int systems, long target, bool mayStop = false)
    {
        var orders = new Order[systems];
        for (var i = 0; i < systems; i++)
        {
            orders[i] = new(i, target, mayStop);
        }

        return new(orders);
    }
}
