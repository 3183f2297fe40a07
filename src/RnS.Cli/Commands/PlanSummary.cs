using RnS.Cli.Shell;
using RnS.Planning;
using RnS.Results;

namespace RnS.Cli.Commands;

/// <summary>The text that <c>rns plan</c> prints.</summary>
internal static class PlanSummary
{
    private const double ShortestSecondsShown = 0.1;
    private const double SecondsInAboutACentury = 3e9;
    private const int SignificantDigits = 3;
    private const double ScientificNotationFrom = 1e15;

    public static IEnumerable<string> Paragraphs(string name, CostPlan plan)
    {
        var question = Words.Question(plan.Systems, plan.Delta, plan.Confidence, plan.Budget);
        yield return $"{DisplayNames.OneLine(name)}: {question}";
        yield return CostTable(plan);
        yield return Legend(plan);
        if (plan.Unsuitable.Count > 0)
        {
            yield return "Not suitable:\n" + string.Join('\n', Refusals(plan));
        }

        var theory = TheoryRows(plan).ToList();
        if (theory.Count > 0)
        {
            yield return "Theory, in replications (limits and bounds, not predictions):\n" + Terminal.Table(theory);
        }

        foreach (var warning in plan.Warnings)
        {
            yield return Terminal.WarningParagraph(warning);
        }
    }

    private static string CostTable(CostPlan plan)
    {
        var timeHeading = $"time on {Words.Count(plan.Workers, "worker")}";
        string[] header = ["", "procedure", "guarantee", "replications", timeHeading, "if all systems tie"];
        var rows = plan.Procedures.Select(cost =>
            new[]
            {
                cost.Procedure == plan.Procedure ? "*" : "",
                cost.Procedure,
                Json.Word(cost.Guarantee),
                RoughCount(cost.Replications) + (cost.Replications > plan.Budget ? " (over budget)" : ""),
                RoughTime(cost.Seconds),
                RoughCount(cost.ReplicationsIfAllTie),
            }
        );
        return Terminal.Table([header, .. rows]);
    }

    private static string Legend(CostPlan plan)
    {
        var pilot = plan.Pilot;
        var basis =
            plan.Basis == PlanBasis.Pilot
                ? "Systems that it could not tell apart count as ties, so predictions lean high."
                : "Means and variances are the model's own.";
        return Terminal.Wrap(
            $"* is what 'rns run' would use. The pilot took {Words.Count(pilot.Replications, "replication")} "
                + $"of {Words.Count(pilot.Systems, "system")} and {Words.Duration(pilot.Seconds)}. "
                + $"{basis} Times count the model alone."
        );
    }

    /// <summary>Procedures that are refused in the same words, but for their name, share a paragraph.</summary>
    private static IEnumerable<string> Refusals(CostPlan plan)
    {
        var byReason = plan.Unsuitable.GroupBy(
            refused => refused.Reasons[0].Replace($"'{refused.Procedure}'", "it", StringComparison.Ordinal),
            refused => refused.Procedure
        );
        foreach (var procedures in byReason)
        {
            var paragraph = Terminal.Wrap($"{string.Join(", ", procedures)}: {procedures.Key}");
            yield return "  " + paragraph.Replace("\n", "\n    ", StringComparison.Ordinal);
        }
    }

    private static IEnumerable<string[]> TheoryRows(CostPlan plan)
    {
        var sizes = plan.Asymptotic;
        (string What, double? Replications)[] rows =
        [
            ("bechhofer, for many systems", sizes?.Bechhofer),
            ($"dudewicz-dalal, with a first stage of {sizes?.FirstStage}", sizes?.DudewiczDalal),
            ($"rinott, with the same: {sizes?.RelativeEfficiency:F3} times as many", sizes?.Rinott),
            ($"either, with the best first stage of {sizes?.BestFirstStage}", sizes?.AtBestFirstStage),
            ("dudewicz-dalal, if variances were known", sizes?.DudewiczDalalKnownVariances),
            ("rinott, if variances were known", sizes?.RinottKnownVariances),
            ("successive-elimination, on average at most", plan.EliminationBound?.ExpectedReplicationsAtMost),
            ("the leading term of that bound", plan.EliminationBound?.LeadingTerm),
        ];
        return rows.Where(row => row.Replications is not null)
            .Select(row => new[] { row.What, RoughCount(row.Replications!.Value) });
    }

    private static string RoughTime(double seconds) =>
        seconds switch
        {
            < ShortestSecondsShown => "under 0.1 s",
            > SecondsInAboutACentury => "centuries",
            _ => Words.Duration(seconds),
        };

    /// <summary>Rounds to a few significant digits, as no prediction is good to more.</summary>
    private static string RoughCount(double count)
    {
        var digits = Math.Floor(Math.Log10(count)) + 1;
        var unit = Math.Pow(10, Math.Max(0, digits - SignificantDigits));
        return count < ScientificNotationFrom ? $"{Math.Round(count / unit) * unit:N0}" : $"{count:0.00e0}";
    }
}
