using RnS.Engine;
using RnS.Library;
using RnS.Modelling;

namespace RnS;

/// <summary>
/// Selects the best system on this process's threads. The result is that of <c>rns run</c>, for any number of workers.
/// </summary>
public sealed class Selector
{
    /// <summary>Sets up a selection over a function, which several threads call at once.</summary>
    /// <param name="options">The question to answer.</param>
    /// <param name="systems">The alternatives, each with a name of its own.</param>
    /// <param name="simulate">
    /// Simulates one replication, drawing all of its randomness from the second argument.
    /// </param>
    /// <exception cref="InvalidInputException">
    /// The options are wrong, the procedure cannot honour them, or two systems share a name.
    /// </exception>
    public Selector(
        SelectionOptions options,
        IEnumerable<SimulatedSystem> systems,
        Func<SimulatedSystem, Replication, Outputs> simulate
    )
        : this(options, systems, () => new FunctionModel(simulate)) => ArgumentNullException.ThrowIfNull(simulate);

    /// <summary>Sets up a selection over a model class, which need not be thread-safe.</summary>
    /// <param name="options">The question to answer.</param>
    /// <param name="systems">The alternatives, each with a name of its own.</param>
    /// <param name="createModel">
    /// Makes an instance for one thread. One that is <see cref="IDisposable"/> is disposed of when the run ends. A
    /// model that does not repeat its replications is checked on a few further instances, one at a time.
    /// </param>
    /// <exception cref="InvalidInputException">
    /// The options are wrong, the procedure cannot honour them, or two systems share a name.
    /// </exception>
    public Selector(SelectionOptions options, IEnumerable<SimulatedSystem> systems, Func<IModel> createModel)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(systems);
        ArgumentNullException.ThrowIfNull(createModel);

        // The caller may change its dictionary later.
        var ownOptions = options with { ProcedureOptions = options.ProcedureOptions.ToDictionary() };
        Study = new(ownOptions, systems, new ClassModel(createModel));
    }

    /// <summary>How many replications run at once, from 1 to 4,096. By default, the number of cores.</summary>
    public int Workers
    {
        get;
        init
        {
            if (value is < 1 or > SimulationThreads.MaxWorkers)
            {
                var message = $"Workers must be from 1 to {SimulationThreads.MaxWorkers}.";
                throw new ArgumentOutOfRangeException(nameof(value), value, message);
            }

            field = value;
        }
    } = Environment.ProcessorCount;

    internal Study Study { get; }

    /// <summary>Runs the selection from its start.</summary>
    /// <param name="progress">Told at most ten times a second, and once at the end.</param>
    /// <param name="cancellation">
    /// Ends the run early. The result then has the leader so far and <see cref="SelectionStatus.Stopped"/>; nothing is
    /// thrown.
    /// </param>
    /// <returns>The pick and its guarantee.</returns>
    /// <exception cref="ModelFailedException">
    /// A replication that the selection needs threw, or gave no usable value.
    /// </exception>
    public Task<SelectionResult> RunAsync(
        IProgress<SelectionProgress>? progress = null,
        CancellationToken cancellation = default
    ) => ParallelLoop.RunAsync(Study, Workers, progress, cancellation);

    private sealed class FunctionModel(Func<SimulatedSystem, Replication, Outputs> simulate) : IModel
    {
        public Outputs Simulate(SimulatedSystem system, Replication replication) => simulate(system, replication);
    }
}

/// <summary>Where a running selection stands.</summary>
public sealed record SelectionProgress
{
    /// <summary>How many replications have been summarised.</summary>
    public required long Replications { get; init; }

    /// <summary>How many rounds of orders the procedure has given.</summary>
    public required int Rounds { get; init; }

    /// <summary>The system that would be picked now; null before its first replication.</summary>
    public SystemEstimate? Leader { get; init; }

    /// <summary>
    /// By how much another system may still beat the leader; null while the procedure certifies nothing.
    /// </summary>
    public double? CertifiedGap { get; init; }
}
