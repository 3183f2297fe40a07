using RnS.Engine;
using RnS.Procedures;
using RnS.Statistics;
using static System.FormattableString;

namespace RnS.Results;

/// <summary>Puts a selection's state in the user's terms.</summary>
internal static class Reporting
{
    public const string Budget = "budget";
    public const string Cancelled = "cancelled";
    public const string MemoryLimit = "memory";
    public const string TimeLimit = "time_limit";
    private const int RivalsReported = 5;

    /// <summary>The result as things stand. A selection that has not ended was cancelled, unless a reason or error is given.</summary>
    public static SelectionResult Result(this Selection selection, string? stoppedBy = null, string? error = null)
    {
        var (study, state) = (selection.Study, selection.State);
        var assessment = study.Procedure.Assess(state);
        var status =
            error is not null ? SelectionStatus.Failed
            : selection.Phase == Phase.Decided ? SelectionStatus.Selected
            : SelectionStatus.Stopped;
        var kind = assessment.Kind ?? study.Info.Kind;
        return new()
        {
            Status = status,
            StoppedBy =
                status != SelectionStatus.Stopped
                    ? null
                    : selection.Phase switch
                    {
                        Phase.OutOfBudget => Budget,
                        Phase.OutOfMemory => MemoryLimit,
                        _ => stoppedBy ?? Cancelled,
                    },
            Error = error,
            Procedure = study.Info.Name,
            Seed = study.Options.Seed!.Value,
            Goal = study.Options.Goal,
            Measure = study.Options.Measure.ToString(),
            Selected =
            [
                .. assessment
                    .Selected.Where(i => state[i].N > 0 || status == SelectionStatus.Selected)
                    .Select(selection.Describe),
            ],
            Rivals = [.. selection.Rivals(assessment, RivalsReported).Select(selection.Describe)],
            Guarantee = new()
            {
                Kind = kind,
                Met = status == SelectionStatus.Selected && kind != GuaranteeKind.None,
                Confidence = kind == GuaranteeKind.None ? null : study.Options.Confidence,
                Delta = study.Options.Delta,

                // A failure, such as a value outside the range, may be the very thing that the bounds assumed away.
                CertifiedGap = status == SelectionStatus.Failed ? null : assessment.FiniteGap(),
                Assumes = assessment.Assumes ?? study.Info.Assumes,
            },
            Systems = state.Count,
            Replications = state.Replications,
            Rounds = state.Rounds,
            Warnings = [.. MemoryWarnings(selection), .. assessment.Warnings, .. SeedWarnings(selection)],
        };
    }

    public static SystemEstimate Describe(this Selection selection, int system)
    {
        var (study, summary) = (selection.Study, selection.State[system]);
        return new()
        {
            Name = study.Systems[system].Name,
            Parameters = study.Systems[system].Parameters,
            N = summary.N,
            Estimate = selection.Estimate(system),
            Sd = summary.N > 1 ? summary.Sd : null,
        };
    }

    /// <summary>A system's estimate in the user's orientation.</summary>
    public static double? Estimate(this Selection selection, int system) =>
        selection.State[system].N > 0
        && selection.Study.Procedure.Estimate(selection.State, system) is var estimate
        && double.IsFinite(estimate)
            ? (selection.Study.Problem.Sign * estimate) + 0.0
            : null;

    public static double? FiniteGap(this Assessment assessment) =>
        assessment.CertifiedGap is { } gap && double.IsFinite(gap) ? gap : null;

    public static IEnumerable<int> Rivals(this Selection selection, Assessment assessment, int count) =>
        selection
            .Study.Procedure.Best(selection.State, assessment.Selected.Count + count)
            .Except(assessment.Selected)
            .Where(i => selection.State[i].N > 0)
            .Take(count);

    private static IEnumerable<string> MemoryWarnings(Selection selection) =>
        selection.Phase != Phase.OutOfMemory
            ? []
            :
            [
                Invariant(
                    $"This run keeps every replication, and its next round would pass the limit of {selection.Study.Procedure.MostReplications:N0}. "
                )
                    + "Start again with a larger 'delta' or fewer systems"
                    + (
                        selection.Study.Options.Measure.IsMean
                            ? ", or use 'race' with 'form: unpaired', which keeps none."
                            : "."
                    ),
            ];

    private static IEnumerable<string> SeedWarnings(Selection selection)
    {
        var (study, state) = (selection.Study, selection.State);
        if (state[0].Traits.HasFlag(Traits.Irreproducible))
        {
            yield return $"The model seems to ignore its seed: replication 0 of '{study.Systems[0].Name}' gave another value when run again. "
                + "Results cannot be reproduced, and common random numbers have no effect.";
        }

        var constant = Enumerable.Range(0, state.Count).Where(i => state[i] is { N: > 1, M2: 0 }).ToList();
        if (constant.Count == state.Count && study.Model.IsExternal && !study.Options.Measure.IsProbability)
        {
            yield return "Every replication of a system gave the same value. "
                + "If the model is meant to be random, it is ignoring its seed, and this answer rests on one replication a system.";
        }
        else if (constant.Count > 0 && study.Problem.Range is null)
        {
            yield return Invariant(
                $"{constant.Count:N0} of {state.Count:N0} systems, such as '{study.Systems[constant[0]].Name}', gave the same value in every replication. "
            ) + "A rare event that never showed could change the answer; if outputs are bounded, set 'range'.";
        }
    }
}
