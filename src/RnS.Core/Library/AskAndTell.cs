using RnS.Engine;
using RnS.Results;
using RnS.Scheduling;

namespace RnS;

/// <summary>
/// A selection whose replications the caller schedules: ask for work, simulate it anywhere, and tell the outputs in any
/// order. The result is that of <see cref="Selector"/> and of <c>rns run</c>. Every member is thread-safe.
/// </summary>
public sealed class AskAndTell
{
    private const int MostOutstanding = 100_000;

    /// <summary>How many replications of a system that may stop by itself can always be out at once.</summary>
    private const int LeastLookahead = 64;

    private readonly Lock _gate = new();
    private readonly Selection _selection;
    private readonly InProcessScheduler _scheduler;
    private readonly Dictionary<string, int> _indices;

    /// <summary>Each work item is a lease of one replication.</summary>
    private readonly Dictionary<Address, Lease> _outstanding = [];

    /// <summary>Starts a selection.</summary>
    /// <param name="options">The question to answer.</param>
    /// <param name="systems">The alternatives, each with a name of its own.</param>
    /// <exception cref="InvalidInputException">
    /// The options are wrong, the procedure cannot honour them, or two systems share a name.
    /// </exception>
    public AskAndTell(SelectionOptions options, IEnumerable<SimulatedSystem> systems)
        : this(new Selector(options, systems, () => throw new InvalidOperationException("The caller simulates.")).Study)
    { }

    internal AskAndTell(Study study)
    {
        // A caller expects each replication once, and only the caller could run one alone.
        _selection = new(study) { MakesReruns = false };
        _scheduler = new(_selection, workers: 1, LeastLookahead);
        _indices = study.Systems.Index().ToDictionary(each => each.Item.Name, each => each.Index);
    }

    /// <summary>Whether the procedure has decided, or the budget is spent.</summary>
    public bool IsFinished
    {
        get
        {
            lock (_gate)
            {
                return _scheduler.IsFinished;
            }
        }
    }

    /// <summary>
    /// Hands out new work. Ask for as much as can start now: beyond what is sure to be needed, it gives work that only
    /// may be.
    /// </summary>
    /// <param name="most">The most items to return. No more than 100,000 are outstanding at a time.</param>
    /// <returns>
    /// The items. There are none if the selection has finished, or if it waits for <see cref="Outstanding"/> work.
    /// </returns>
    public IReadOnlyList<WorkItem> Ask(int most)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(most);
        lock (_gate)
        {
            List<WorkItem> items = [];
            while (items.Count < most && _outstanding.Count < MostOutstanding)
            {
                if (_scheduler.Take(1) is { } lease)
                {
                    _outstanding.Add(new(lease.System, lease.First), lease);
                    items.Add(CreateItem(lease));
                }
                else if (_scheduler.HasStatisticsJobs)
                {
                    ComputeSampleStatistics();
                }
                else
                {
                    break;
                }
            }

            return items;
        }
    }

    /// <summary>The work that was handed out and not yet told, for running again what was lost.</summary>
    /// <returns>New items, whose streams are at their start. There are none once the selection has finished.</returns>
    public IReadOnlyList<WorkItem> Outstanding()
    {
        lock (_gate)
        {
            if (_scheduler.IsFinished)
            {
                return [];
            }

            return [.. _outstanding.Values.OrderBy(lease => (lease.System, lease.First)).Select(CreateItem)];
        }
    }

    /// <summary>Gives the outputs of a work item.</summary>
    /// <param name="work">An item from this selection.</param>
    /// <param name="outputs">One number, which converts implicitly, or several named ones.</param>
    /// <returns>False if it was ignored, as a late or repeated tell is.</returns>
    /// <exception cref="ModelFailedException">
    /// The value is unusable, such as NaN. The item stays outstanding.
    /// </exception>
    public bool Tell(WorkItem work, Outputs outputs)
    {
        ArgumentNullException.ThrowIfNull(work);
        return Tell(work.System.Name, work.Replication.Index, outputs);
    }

    /// <summary>
    /// Gives the outputs of a work item by its address, for results that come back from another process.
    /// </summary>
    /// <param name="system">The system's name.</param>
    /// <param name="replication">The replication's index.</param>
    /// <param name="outputs">One number, which converts implicitly, or several named ones.</param>
    /// <returns>False if it was ignored, because that replication is not outstanding.</returns>
    /// <exception cref="ArgumentException">There is no such system.</exception>
    /// <exception cref="ModelFailedException">
    /// The value is unusable, such as NaN. The item stays outstanding.
    /// </exception>
    public bool Tell(string system, long replication, Outputs outputs)
    {
        if (!_indices.TryGetValue(system, out var index))
        {
            throw new ArgumentException($"There is no system '{system}'.", nameof(system));
        }

        lock (_gate)
        {
            if (_scheduler.IsFinished || !_outstanding.TryGetValue(new(index, replication), out var lease))
            {
                return false;
            }

            double[] values = [OrientedValue(lease, outputs)];
            _outstanding.Remove(new(index, replication));
            _scheduler.Complete(lease, new SimulatedRange(new(replication, values), Seconds: 0));
            ComputeSampleStatistics();
            return true;
        }
    }

    /// <summary>
    /// The answer. Before the selection has finished it is the leader so far, with
    /// <see cref="SelectionStatus.Stopped"/>, and work may go on.
    /// </summary>
    /// <returns>The result, which has no timing.</returns>
    public SelectionResult Result()
    {
        lock (_gate)
        {
            return _selection.Result();
        }
    }

    private WorkItem CreateItem(Lease lease)
    {
        var study = _selection.Study;
        return new(study.Systems[lease.System], new(study.Streams(lease.System), lease.First, CancellationToken.None));
    }

    /// <exception cref="ModelFailedException">The outputs have no usable value.</exception>
    private double OrientedValue(Lease lease, Outputs outputs)
    {
        var study = _selection.Study;
        if (outputs.Choose(study.Options.Output, out var problem) is not { } output)
        {
            throw new ModelFailedException(study.Systems[lease.System].Name, lease.First, problem!);
        }

        if (_selection.Sampler.Reject(lease.System, lease.First, output) is { } rejection)
        {
            throw rejection;
        }

        return _selection.Sampler.Orient(output, lease.First);
    }

    private void ComputeSampleStatistics()
    {
        while (_scheduler.TakeStatisticsJob() is { } job)
        {
            _scheduler.Complete(job, job.Compute());
        }
    }

    /// <summary>A key that is cheaper to hash than a tuple.</summary>
    private readonly record struct Address(int System, long Replication);
}

/// <summary>One replication of one system, to be simulated by the caller.</summary>
public sealed class WorkItem
{
    internal WorkItem(SimulatedSystem system, Replication replication)
    {
        System = system;
        Replication = replication;
    }

    /// <summary>The system to simulate.</summary>
    public SimulatedSystem System { get; }

    /// <summary>
    /// The replication's index, streams and seeds. Its streams move on as they are drawn from, so run an item once.
    /// </summary>
    public Replication Replication { get; }
}
