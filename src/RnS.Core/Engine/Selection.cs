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
/// that are not done, record the summaries in <see cref="State"/>, and repeat. A round over the budget is
/// carried out in passes that do, so a larger budget later continues exactly as if there had been no stop. While
/// a check of <see cref="Reruns"/> is under way, its reruns go ahead of the orders.
/// </summary>
internal sealed class Selection(Study study, long trial = 0)
{
    /// <summary>The column of the round in which each system last gave sample statistics. Its name is stored.</summary>
    private const string SampleStatisticsRounds = "engine.digest_round";
    private static readonly Round EmptyRound = new([]);

    public Study Study { get; } = study;

    public long Trial { get; } = trial;

    public Sampler Sampler { get; } = new(study, trial);

    public SelectionState State { get; } = new(study.Problem.K);

    public RerunCheck Reruns => field ??= new(Study, State, Sampler);

    /// <summary>
    /// Whether the model is checked by reruns: after the first round, for the sake of a run that is stopped, and at the
    /// end. The later trials of an evaluation would learn nothing new.
    /// </summary>
    public bool MakesReruns { get; init; } = study.Model.IsExternal && trial == 0;

    public Phase Phase { get; private set; }

    /// <summary>Whether nothing is left to simulate.</summary>
    public bool HasEnded => Phase != Phase.Running && !IsRerunning;

    /// <summary>Whether reruns are outstanding, which go ahead of any orders.</summary>
    public bool IsRerunning => MakesReruns && Reruns.IsUnderWay;

    /// <summary>The round as the procedure ordered it.</summary>
    public Round Round { get; private set; } = EmptyRound;

    /// <summary>The current pass: the round's orders, cut to the budget.</summary>
    public IReadOnlyList<Order> Orders { get; private set; } = EmptyRound.Orders;

    /// <summary>Whether the pass is the whole round. Only such a pass ends with sample statistics.</summary>
    public bool IsWholeRound => ReferenceEquals(Orders, Round.Orders);

    public bool IsMet(in Order order) => Sampler.IsMet(order, State[order.System], Round.Parameters);

    public bool NeedsSampleStatistics(int system) =>
        Round.WantsSampleStatistics && IsWholeRound && State.Column(SampleStatisticsRounds)[system] != State.Rounds;

    public bool IsDone(in Order order) => IsMet(order) && !NeedsSampleStatistics(order.System);

    /// <summary>
    /// Folds as much of a batch as the order needs, and adds those values to the system's <paramref name="kept"/>
    /// samples.
    /// </summary>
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

    /// <summary>Moves on until some order or rerun is outstanding. False when the selection has ended.</summary>
    public bool Advance()
    {
        if (IsRerunning)
        {
            return true;
        }

        var roundsBefore = State.Rounds;
        while (Phase == Phase.Running && AllDone())
        {
            if (IsWholeRound)
            {
                if (Study.Procedure.Next(State) is not { } next)
                {
                    Phase = Phase.Decided;
                    Round = EmptyRound;
                    Orders = EmptyRound.Orders;
                    break;
                }

                Round = next;
                State.Rounds++;
            }

            BeginPass();
        }

        var hasBegunLaterRound = State.Rounds > roundsBefore && State.Replications > 0;
        if (MakesReruns && (Phase != Phase.Running || (hasBegunLaterRound && !Reruns.HasEverBegun)))
        {
            Reruns.Begin();
        }

        return !HasEnded;
    }

    /// <summary>Takes up a stored state.</summary>
    public void Restore(Phase phase, Round round, IReadOnlyList<Order> orders)
    {
        Phase = phase;
        Round = round;
        Orders = orders;
    }

    /// <summary>
    /// Lets an ended selection go on if its delta was tightened or its budget raised. Otherwise the next
    /// <see cref="Advance"/> ends it again as it was.
    /// </summary>
    public void Reopen()
    {
        if (Phase != Phase.Decided || Study.Info.AllowsNewDelta)
        {
            Phase = Phase.Running;
        }
    }

    /// <summary>Takes as much of the round as the budget allows, or ends the selection if none of it can run.</summary>
    private void BeginPass()
    {
        var pass = Round.Orders;
        if (Study.Options.Budget is { } budget)
        {
            pass = BudgetShares.Cut(this, budget - State.Replications);
        }

        if (pass is not null && FitsInMemory(pass))
        {
            Orders = pass;
            return;
        }

        Phase = pass is null ? Phase.OutOfBudget : Phase.OutOfMemory;

        // A new list is never the round's own, so the round still counts as unfinished when the selection is reopened.
        Orders = new List<Order>();
    }

    private bool FitsInMemory(IReadOnlyList<Order> pass) =>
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
