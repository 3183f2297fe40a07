using RnS.Statistics;
using RnS.Streams;

namespace RnS.Procedures;

/// <summary>Where a procedure needs the single values kept.</summary>
internal enum SampleStorage
{
    Nowhere,

    /// <summary>In <see cref="SelectionState.Values"/>: only for procedures that compare pairs.</summary>
    Coordinator,

    /// <summary>With each system, for <see cref="Procedure.SampleStatistics"/>.</summary>
    System,
}

/// <summary>
/// A selection procedure: summaries in, orders or a decision out. An instance is immutable and shared by threads,
/// trials and silos. All that it must remember goes in the <see cref="SelectionState"/>, which the engine checkpoints.
/// The engine also enforces the budget, and never builds a procedure when every system is to be selected.
/// </summary>
internal abstract class Procedure(Problem problem)
{
    /// <summary>Kept values take 8 bytes each, and those at the coordinator must also fit in one checkpoint.</summary>
    private const long MostValuesAtCoordinator = 100_000_000;
    private const long MostValuesAtSystems = 250_000_000;

    public virtual SampleStorage Samples => SampleStorage.Nowhere;

    /// <summary>The most replications that a run may reach, which is limited only if their values are kept.</summary>
    public long MostReplications =>
        Samples switch
        {
            SampleStorage.Coordinator => MostValuesAtCoordinator,
            SampleStorage.System => MostValuesAtSystems,
            _ => long.MaxValue,
        };

    /// <summary>
    /// The largest size of an output with no range. Beyond the default, its third moment would overflow.
    /// </summary>
    public virtual double LargestOutput => 1e90;

    /// <summary>Whether a negative output would void the guarantee, and so is an error.</summary>
    public virtual bool RefusesNegativeOutputs => false;

    /// <summary>A result withdraws its guarantee if the data plainly belie this.</summary>
    public virtual OutputAssumption Assumption => OutputAssumption.NothingHidden;

    protected Problem Problem { get; } = problem;

    /// <summary>The next round, or null once the decision is final. Called when the round before is complete.</summary>
    public abstract Round? Next(SelectionState state);

    /// <summary>
    /// The decision, or the best guess so far. It changes nothing, and may be called at any moment: in mid-round,
    /// and while some systems have no replications.
    /// </summary>
    public virtual Assessment Assess(SelectionState state) => new(Best(state, Problem.Top));

    /// <summary>
    /// A guess, in mid-round, at the orders to come, which idle slots may simulate ahead of time. It changes nothing,
    /// and a wrong guess costs only that idle time.
    /// </summary>
    public virtual IReadOnlyList<Order> PredictOrders(SelectionState state) => [];

    /// <summary>A system's oriented estimate of the measure.</summary>
    public virtual double Estimate(SelectionState state, int system) => state[system].Mean;

    /// <summary>Run by a system: replaces the oriented value of a replication before it is summarised.</summary>
    public virtual double Transform(double value, long replication) => value;

    /// <summary>Run by a system: whether an order that may stop is over.</summary>
    public virtual bool Stops(in Summary summary, ReadOnlySpan<double> roundParameters) => false;

    /// <summary>
    /// Run by a system: a few numbers computed from all its oriented samples, for
    /// <see cref="SelectionState.SampleStatistics"/>.
    /// </summary>
    public virtual double[] SampleStatistics(
        ReadOnlySpan<double> samples,
        ReadOnlySpan<double> roundParameters,
        in StreamFamily streams
    ) => [];

    /// <summary>
    /// The <paramref name="count"/> largest estimates, best first. Systems with no replications come last.
    /// </summary>
    public int[] Best(SelectionState state, int count) =>
        Ranking.Largest(state.Count, count, i => state[i].N == 0 ? double.NegativeInfinity : Estimate(state, i));
}
