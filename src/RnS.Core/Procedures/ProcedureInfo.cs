using RnS.Settings;

namespace RnS.Procedures;

/// <summary>
/// A procedure's entry in the catalogue: what it promises, what it takes and what it refuses. <see cref="Assumes"/>
/// continues "This assumes …" for a reader who is no statistician.
/// </summary>
internal sealed record ProcedureInfo(
    string Name,
    string Description,
    GuaranteeKind Kind,
    string Assumes,
    Func<Problem, Procedure> Create
)
{
    public IReadOnlyList<Setting> Settings { get; init; } = [];

    /// <summary>Whether it spends a budget and needs no delta.</summary>
    public bool IsFixedBudget { get; init; }

    public bool AllowsCrn { get; init; }

    public bool AllowsTop { get; init; }

    /// <summary>Whether it handles variances and quantiles as well as means and probabilities.</summary>
    public bool AllowsAnyMeasure { get; init; }

    /// <summary>Whether its guarantee survives a change of delta after data have been seen.</summary>
    public bool AllowsNewDelta { get; init; }

    public int MaxSystems { get; init; } = Problem.MaxSystems;

    /// <summary>The replications below which it cannot reach any decision. A smaller budget is refused.</summary>
    public Func<Problem, double> LeastBudget { get; init; } = problem => problem.K;

    /// <summary>
    /// Its own refusals, each naming a better choice. Asked only of a problem that passed the common checks.
    /// </summary>
    public Func<Problem, IEnumerable<ValidationError>> Refusals { get; init; } = _ => [];

    /// <summary>
    /// The total replications that it is expected to take, for <c>rns plan</c>. It simulates nothing, so that its time
    /// grows with neither the number of systems nor the precision. Null if the cost is the budget, or is too erratic to
    /// predict.
    /// </summary>
    public Func<Problem, CostScenario, double>? Forecast { get; init; }

    /// <summary>
    /// The budget of a fixed-budget procedure, and otherwise the <see cref="Forecast"/>, if there is one.
    /// </summary>
    public double? ExpectedReplications(Problem problem, CostScenario scenario) =>
        IsFixedBudget ? problem.Options.Budget : Forecast?.Invoke(problem, scenario);
}
