using RnS.Procedures;

namespace RnS.Engine;

internal enum Phase : byte
{
    Running,
    Decided,
    OutOfBudget,

    /// <summary>The next pass would keep more values than <see cref="Procedure.MostReplications"/>.</summary>
    OutOfMemory,
}

/// <summary>
/// A procedure in progress, as every driver sees it: call <see cref="Advance"/>, carry out the <see cref="Orders"/>
/// that are not done, record the summaries in the ledger, and repeat. A round that does not fit the budget is
/// carried out in passes that do, so a larger budget later continues exactly as if there had been no stop.
/// </summary>
internal sealed class Selection(Study study, long trial = 0)
{
    private const string SampleStatisticsRounds = "engine.digest_round";
    private static readonly Round Nothing = new([]);

    public Study Study { get; } = study;

    public long Trial { get; } = trial;

    public Sampler Sampler { get; } = new(study, trial);

    public SelectionState State { get; } = new(study.Problem.K);

    public Phase Phase { get; private set; }

    /// <summary>The round as the procedure ordered it.</summary>
    public Round Round { get; private set; } = Nothing;

    /// <summary>The current pass: the round's orders, cut to the budget.</summary>
    public IReadOnlyList<Order> Orders { get; private set; } = Nothing.Orders;

    /// <summary>Whether the pass is the whole round, and so ends with digests if the round wants them.</summary>
    public bool IsWholeRound => ReferenceEquals(Orders, Round.Orders);

    public bool IsMet(in Order order) => Sampler.IsMet(order, State[order.System], Round.Parameters);

    public bool NeedsSampleStatistics(int system) =>
        Round.WantsSampleStatistics && IsWholeRound && State.Column(SampleStatisticsRounds)[system] != State.Rounds;

    public bool IsDone(in Order order) => IsMet(order) && !NeedsSampleStatistics(order.System);

    /// <summary>Folds as much of a batch as the order needs, and adds those values to the system's <paramref name="kept"/> samples.</summary>
    public void Record(in Order order, in Batch batch, List<double>? kept)
    {
        var from = State[order.System];
        var summary = Sampler.Fold(order, from, Round.Parameters, batch);
        var used = batch.Values.Span[(int)(from.N - batch.First)..(int)(summary.N - batch.First)];
        State.Record(order.System, summary, Study.Procedure.Samples == SampleStorage.Coordinator ? used : default);
        kept?.AddRange(used);
    }

    public void RecordSampleStatistics(int system, double[] statistics)
    {
        State.RecordSampleStatistics(system, statistics);
        State.Column(SampleStatisticsRounds)[system] = State.Rounds;
    }

    /// <summary>Moves on until some order is outstanding. False when the selection has ended.</summary>
    public bool Advance()
    {
        while (Phase == Phase.Running && AllDone())
        {
            if (IsWholeRound)
            {
                if (Study.Procedure.Next(State) is not { } next)
                {
                    (Phase, Round, Orders) = (Phase.Decided, Nothing, Nothing.Orders);
                    break;
                }

                Round = next;
                State.Rounds++;
            }

            var pass = Study.Options.Budget is { } budget
                ? BudgetShares.Cut(this, budget - State.Replications)
                : Round.Orders;
            Phase =
                pass is null ? Phase.OutOfBudget
                : Fits(pass) ? Phase.Running
                : Phase.OutOfMemory;
            Orders = Phase == Phase.Running ? pass! : new List<Order>();
        }

        return Phase == Phase.Running;
    }

    /// <summary>Takes up a stored state.</summary>
    public void Restore(Phase phase, Round round, IReadOnlyList<Order> orders) =>
        (Phase, Round, Orders) = (phase, round, orders);

    /// <summary>Lets an ended selection go on if its delta was tightened or its budget raised. Otherwise it ends again as it was.</summary>
    public void Reopen() =>
        Phase = Phase == Phase.Decided && !Study.Info.AllowsNewDelta ? Phase.Decided : Phase.Running;

    private bool Fits(IReadOnlyList<Order> pass) =>
        Study.Procedure.Samples == SampleStorage.Nowhere
        || State.Replications + pass.Sum(order => Math.Max(0.0, order.Target - State[order.System].N))
            <= Study.Procedure.MostReplications;

    private bool AllDone()
    {
        for (var i = 0; i < Orders.Count; i++)
        {
            if (!IsDone(Orders[i]))
            {
                return false;
            }
        }

        return true;
    }
}
