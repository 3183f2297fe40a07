using RnS.Engine;
using RnS.Procedures;
using RnS.Statistics;

namespace RnS.Results;

/// <summary>Decides what a result may promise, and what it must say that it cannot exclude.</summary>
internal static class Guarantees
{
    /// <summary>A <paramref name="modelFault"/> comes ahead of other objections, which it may cause.</summary>
    public static Guarantee Of(Selection selection, Assessment assessment, SelectionStatus status, string? modelFault)
    {
        var study = selection.Study;
        var kind = assessment.Kind ?? study.Info.Kind;
        var check = new AssumptionCheck(study.Problem, selection.State, i => study.Systems[i].Name);
        var objection = modelFault ?? assessment.Withdrawn ?? check.Objection(study.Procedure.Assumption);

        // Selecting every system is right whatever the outputs are.
        var canBeWrong = kind != GuaranteeKind.None && study.Problem.Top < study.Problem.K;
        var withdrawn = canBeWrong ? objection : null;
        var confidence = study.Model.IsDeterministic ? 1 : study.Options.Confidence;
        var isReached = status == SelectionStatus.Selected && !assessment.FallsShort;

        // A failure, such as a value outside the range, may be the very thing that the bounds assumed away.
        var boundsHold = status != SelectionStatus.Failed && withdrawn is null;
        return new()
        {
            Kind = kind,
            Met = isReached && boundsHold && kind != GuaranteeKind.None,
            Confidence = kind == GuaranteeKind.None ? null : confidence,
            Delta = study.Options.Delta,
            CertifiedGap = boundsHold ? assessment.FiniteGap() : null,
            Assumes = assessment.Assumes ?? study.Info.Assumes,
            Unseen = Unseen(selection, assessment),
            Withdrawn = withdrawn,
        };
    }

    /// <summary>
    /// An event of chance c stays hidden from n replications with a chance of (1 − c)ⁿ, which is set to α.
    /// </summary>
    private static UnseenEvent? Unseen(Selection selection, Assessment assessment)
    {
        var problem = selection.Study.Problem;
        var count = assessment.Margin?.Count ?? assessment.Selected.Min(i => selection.State[i].N);
        var isDistributionFree = selection.Study.Procedure.Assumption == OutputAssumption.DistributionFree;
        if (isDistributionFree || problem.Top == problem.K || count == 0)
        {
            return null;
        }

        var chance = -Precise.ExpLessOne(Math.Log(problem.Alpha) / count);
        if (problem.Options.Delta is not { } delta)
        {
            return new() { Chance = chance };
        }

        // An event of size x moves a mean by its chance times x, and a variance by its chance times x².
        var margin = assessment.Margin ?? new(Slack: delta, Covered: 0);
        var effect = margin.Covered + (margin.Slack / chance);
        double? size = problem.Options.Measure.Kind switch
        {
            MeasureKind.Mean => effect,
            MeasureKind.Variance => Math.Sqrt(effect),
            _ => null,
        };
        return new() { Chance = chance, Size = double.IsFinite(size ?? 0) ? size : null };
    }
}
