using RnS.Settings;
using RnS.Statistics;

namespace RnS.Procedures.FixedBudget;

/// <summary>
/// Takes a first stage, and then spends the rest of the budget in rounds that a rule allocates batch by batch.
/// </summary>
internal abstract class AllocationPolicy(Problem problem) : Procedure(problem)
{
    public static readonly Setting FirstStage = new(
        "first_stage",
        SettingKind.Integer,
        "Replications of each system before the rule starts. By default a tenth of the budget, and at least 5 each."
    )
    {
        Min = 2,
        Max = 1e9,
    };

    private static readonly Setting Batch = new(
        "batch",
        SettingKind.Integer,
        "Replications given out by each use of the rule."
    )
    {
        Default = "10",
        Min = 1,
        Max = 1e9,
    };

    private static readonly Setting Rounds = new(
        "rounds",
        SettingKind.Word,
        "A parallel round plans 5% of the replications so far; a sequential one is a single batch, as published."
    )
    {
        Default = "parallel",
        Words = ["parallel", "sequential"],
    };

    /// <summary>A parallel round adds this share of the replications so far.</summary>
    private const double RoundShare = 0.05;

    /// <summary>By default the first stage takes one part in this many of the budget.</summary>
    private const int FirstStageDivisor = 10;
    private const int LeastDefaultFirstStage = 5;

    private readonly long _budget = problem.Options.Budget!.Value;
    private readonly long _firstStage = FirstStageOf(problem);
    private readonly int _batch = problem.Integer(Batch)!.Value;
    private readonly bool _isSequential = problem.Text(Rounds) == "sequential";

    /// <summary>The catalogue's entry for a policy, with the options that all of them take.</summary>
    public static ProcedureInfo Describe(
        string name,
        string description,
        Func<Problem, Procedure> create,
        params Setting[] own
    ) =>
        new(name, description, GuaranteeKind.None, "that outputs have a finite variance", create)
        {
            IsFixedBudget = true,
            AllowsCrn = true,
            Settings = [.. own.Concat([FirstStage, Batch, Rounds]).DistinctBy(setting => setting.Name)],
            LeastBudget = problem => (double)problem.K * FirstStageOf(problem),
        };

    public override Round? Next(SelectionState state)
    {
        var left = _budget - state.Replications;
        if (state.Rounds == 0)
        {
            return Round.All(Problem.K, _firstStage);
        }

        if (left <= 0)
        {
            return null;
        }

        if (state.Rounds == 1 && UntilEachVaries(state) is { Orders.Count: > 0 } round)
        {
            return round;
        }

        var batches = _isSequential ? 1 : Math.Max(1, (long)(RoundShare * state.Replications / _batch));
        var allocation = new RoundAllocation(state, Math.Min(left, batches * _batch), _batch);
        Allocate(allocation);
        return allocation.ToRound();
    }

    public override bool Stops(in Summary summary, ReadOnlySpan<double> roundParameters) => summary.M2 > 0;

    /// <summary>Gives out all the replications of the round.</summary>
    protected abstract void Allocate(RoundAllocation allocation);

    private static long FirstStageOf(Problem problem) =>
        problem.Integer(FirstStage)
        ?? Math.Max(LeastDefaultFirstStage, problem.Options.Budget!.Value / FirstStageDivisor / problem.K);

    /// <summary>
    /// Samples each system until S² > 0, as the paper does. That would never end for a constant, so it takes at most
    /// half the budget.
    /// </summary>
    private Round UntilEachVaries(SelectionState state)
    {
        var limit = Math.Min(Summary.ConstantAfter, _budget / 2 / Problem.K);
        return new([
            .. Enumerable
                .Range(0, Problem.K)
                .Where(i => state[i].M2 == 0 && state[i].N < limit)
                .Select(i => new Order(i, limit, MayStop: true)),
        ]);
    }
}
