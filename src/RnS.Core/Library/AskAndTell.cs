using RnS.Engine;
using RnS.Library;
using RnS.Results;

namespace RnS;

/// <summary>
/// A selection whose replications the caller schedules: ask for work, simulate it anywhere, and tell the outputs in any order.
/// The result is that of <see cref="Selector"/> and of <c>rns run</c>. Every member is thread-safe.
/// </summary>
public sealed class AskAndTell
{
    private const int MostOutstanding = 100_000;

    /// <summary>How many replications of a system that may stop by itself can always be out at once.</summary>
    private const int LeastLead = 64;

    private readonly Lock _gate = new();
    private readonly Selection _selection;
    private readonly WorkBoard _board;
    private readonly Dictionary<string, int> _indices;
    private readonly HashSet<(int System, long Replication)> _outstanding = [];

    /// <summary>Starts a selection.</summary>
    /// <param name="options">The question to answer.</param>
    /// <param name="systems">The alternatives, each with a name of its own.</param>
    /// <exception cref="InvalidInputException">The options are wrong, the procedure cannot honour them, or two systems share a name.</exception>
    public AskAndTell(SelectionOptions options, IEnumerable<SimulatedSystem> systems)
        : this(new Selector(options, systems, () => throw new InvalidOperationException("The caller simulates.")).Study)
    { }

    internal AskAndTell(Study study)
    {
        _selection = new(study);
        _board = new(_selection, workers: 1, LeastLead);
        _indices = study.Systems.Index().ToDictionary(each => each.Item.Name, each => each.Index);
    }

    /// <summary>Whether the procedure has decided, or the budget is spent.</summary>
    public bool IsFinished
    {
        get
        {
            lock (_gate)
            {
                return _board.IsFinished;
            }
        }
    }

    /// <summary>Hands out new work. Ask for as much as can start now: beyond what is sure to be needed, it gives work that only may be.</summary>
    /// <param name="most">The most items to return. No more than 100,000 are outstanding at a time.</param>
    /// <returns>The items. There are none if the selection has finished, or if it waits for <see cref="Outstanding"/> work.</returns>
    public IReadOnlyList<WorkItem> Ask(int most)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(most);
        lock (_gate)
        {
            List<WorkItem> items = [];
            while (items.Count < most && _outstanding.Count < MostOutstanding)
            {
                if (_board.Take(1) is { } range)
                {
                    _outstanding.Add((range.Order.System, range.First));
                    items.Add(Item((range.Order.System, range.First)));
                }
                else if (!ComputeSampleStatistics())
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
            return _board.IsFinished ? [] : [.. _outstanding.Order().Select(Item)];
        }
    }

    /// <summary>Gives the outputs of a work item.</summary>
    /// <param name="work">An item from this selection.</param>
    /// <param name="outputs">One number, which converts implicitly, or several named ones.</param>
    /// <returns>False if it was ignored, as a late or repeated tell is.</returns>
    /// <exception cref="ModelFailedException">The value is unusable, such as NaN. The item stays outstanding.</exception>
    public bool Tell(WorkItem work, Outputs outputs)
    {
        ArgumentNullException.ThrowIfNull(work);
        return Tell(work.System.Name, work.Replication.Index, outputs);
    }

    /// <summary>Gives the outputs of a work item by its address, for results that come back from another process.</summary>
    /// <param name="system">The system's name.</param>
    /// <param name="replication">The replication's index.</param>
    /// <param name="outputs">One number, which converts implicitly, or several named ones.</param>
    /// <returns>False if it was ignored, because that replication is not outstanding.</returns>
    /// <exception cref="ArgumentException">There is no such system.</exception>
    /// <exception cref="ModelFailedException">The value is unusable, such as NaN. The item stays outstanding.</exception>
    public bool Tell(string system, long replication, Outputs outputs)
    {
        var index = _indices.TryGetValue(system, out var found)
            ? found
            : throw new ArgumentException($"There is no system '{system}'.", nameof(system));
        lock (_gate)
        {
            if (_board.IsFinished || !_outstanding.Contains((index, replication)))
            {
                return false;
            }

            var output = outputs.Choose(_selection.Study.Options.Output, out var problem)
                ?? throw new ModelFailedException(system, replication, problem!);
            double[] value =
            [
                _selection.Sampler.Reject(index, replication, output) is { } rejection
                    ? throw rejection
                    : _selection.Sampler.Orient(output, replication),
            ];
            _outstanding.Remove((index, replication));
            _board.Put(index, new(replication, value));
            ComputeSampleStatistics();
            return true;
        }
    }

    /// <summary>The answer. Before the selection has finished it is the leader so far, with <see cref="SelectionStatus.Stopped"/>, and work may go on.</summary>
    /// <returns>The result, which has no timing.</returns>
    public SelectionResult Result()
    {
        lock (_gate)
        {
            return _selection.Result();
        }
    }

    private WorkItem Item((int System, long Replication) address) =>
        new(
            _selection.Study.Systems[address.System],
            new(_selection.Study.Streams(address.System), address.Replication, CancellationToken.None)
        );

    /// <summary>False if none was due.</summary>
    private bool ComputeSampleStatistics()
    {
        var wereDue = _board.HasSampleStatistics;
        while (_board.TakeSampleStatistics() is var (system, compute))
        {
            _board.PutSampleStatistics(system, compute());
        }

        return wereDue;
    }
}

/// <summary>One replication of one system, to be simulated by the caller.</summary>
public sealed class WorkItem
{
    internal WorkItem(SimulatedSystem system, Replication replication) => (System, Replication) = (system, replication);

    /// <summary>The system to simulate.</summary>
    public SimulatedSystem System { get; }

    /// <summary>The replication's index, streams and seeds. Its streams move on as they are drawn from, so run an item once.</summary>
    public Replication Replication { get; }
}
