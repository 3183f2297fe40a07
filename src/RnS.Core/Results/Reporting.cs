using RnS.Engine;
using RnS.Procedures;

namespace RnS.Results;

/// <summary>Puts a selection's state in the user's terms.</summary>
internal static class Reporting
{
    public const string Budget = "budget";
    public const string Cancelled = "cancelled";
    public const string MemoryLimit = "memory";
    public const string TimeLimit = "time_limit";
    private const int RivalsReported = 5;

    /// <summary>
    /// The result as things stand. A selection that has not ended was cancelled, unless a reason or error is given.
    /// </summary>
    public static SelectionResult Result(this Selection selection, string? stoppedBy = null, string? error = null)
    {
        var study = selection.Study;
        var state = selection.State;
        var assessment = study.Procedure.Assess(state);
        var status = StatusOf(selection, error);
        var selected = assessment.Selected.Where(i => state[i].N > 0 || status == SelectionStatus.Selected);
        var modelFault = ModelFaults.Find(selection, assessment.Selected[0]);
        var guarantee = Guarantees.Of(selection, assessment, status, modelFault);
        return new()
        {
            Status = status,
            StoppedBy = status == SelectionStatus.Stopped ? StopReason(selection, stoppedBy) : null,
            Error = error,
            Procedure = study.Info.Name,
            Seed = study.Options.Seed!.Value,
            Goal = study.Options.Goal,
            Measure = study.Options.Measure.ToString(),
            Selected = [.. selected.Select(selection.Describe)],
            Rivals = [.. selection.Rivals(assessment, RivalsReported).Select(selection.Describe)],
            Guarantee = guarantee,
            Systems = state.Count,
            Replications = state.Replications,
            Rounds = state.Rounds,
            Warnings =
            [
                .. RunWarnings.OfMemory(selection),
                .. assessment.Warnings,
                .. RunWarnings.OfJump(selection, assessment),
                .. RunWarnings.OfModel(selection, modelFault, guarantee),
            ],
        };
    }

    public static SystemEstimate Describe(this Selection selection, int system)
    {
        var described = selection.Study.Systems[system];
        var summary = selection.State[system];
        return new()
        {
            Name = described.Name,
            Parameters = described.Parameters,
            N = summary.N,
            Estimate = selection.Estimate(system),
            Sd = summary.N > 1 ? summary.Sd : null,
        };
    }

    /// <summary>A system's estimate in the user's orientation. Adding zero clears the sign of −0.</summary>
    public static double? Estimate(this Selection selection, int system)
    {
        if (selection.State[system].N == 0)
        {
            return null;
        }

        var estimate = selection.Study.Procedure.Estimate(selection.State, system);
        return double.IsFinite(estimate) ? (selection.Study.Problem.Sign * estimate) + 0.0 : null;
    }

    public static double? FiniteGap(this Assessment assessment) =>
        assessment.CertifiedGap is { } gap && double.IsFinite(gap) ? gap : null;

    public static IEnumerable<int> Rivals(this Selection selection, Assessment assessment, int count) =>
        selection
            .Study.Procedure.Best(selection.State, assessment.Selected.Count + count)
            .Except(assessment.Selected)
            .Where(i => selection.State[i].N > 0)
            .Take(count);

    private static SelectionStatus StatusOf(Selection selection, string? error)
    {
        if (error is not null)
        {
            return SelectionStatus.Failed;
        }

        var isDecided = selection.Phase == Phase.Decided && selection.HasEnded;
        return isDecided ? SelectionStatus.Selected : SelectionStatus.Stopped;
    }

    private static string StopReason(Selection selection, string? stoppedBy) =>
        selection.Phase switch
        {
            Phase.OutOfBudget => Budget,
            Phase.OutOfMemory => MemoryLimit,
            _ => stoppedBy ?? Cancelled,
        };
}
