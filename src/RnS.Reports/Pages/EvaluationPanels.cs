using RnS.Evaluation;
using RnS.Reports.Charts;
using RnS.Results;
using static System.FormattableString;

namespace RnS.Reports.Pages;

/// <summary>The report of <c>rns evaluate</c>.</summary>
internal static class EvaluationPanels
{
    public static Report Build(string name, EvaluationReport evaluation, string command)
    {
        var question = RunPanels.Question(
            evaluation.Goal,
            evaluation.Measure,
            evaluation.Systems,
            "repeated selection against known truth"
        );
        var reproduction = Blocks.Card(
            "How to reproduce this evaluation",
            "The same trials give the same figures on any number of workers.",
            Blocks.Code(command),
            wide: true
        );
        if (evaluation.Results is not [var first, ..] scores)
        {
            return new(
                name,
                question,
                Blocks.Headline("stopped", "No trial finished", Blocks.Warnings(evaluation.Warnings)),
                Blocks.Grid(reproduction)
            );
        }

        var bars = Invariant(
            $"Each bar is a {100 * evaluation.IntervalConfidence:0.##}% confidence interval for that procedure alone."
        );
        var ending = evaluation.Interrupted ? ", stopped early" : "";
        var headline = Blocks.Headline(
            evaluation.Interrupted ? "stopped" : "neutral",
            $"{Words.Count(scores.Count, "procedure")} over {Words.Count(first.Trials, "trial")}{ending}",
            Html.Join(scores.Select(score => Blocks.Paragraph(Sentence(score, evaluation.Delta)))),
            Blocks.Warnings(evaluation.Warnings)
        );
        var good = evaluation.Delta is null
            ? Html.None
            : Blocks.Card(
                "Good picks",
                Invariant($"The share of trials whose pick was within {evaluation.Delta} of the best. ")
                    + Invariant($"The dashed line is the confidence asked for, {evaluation.Confidence}. {bars}"),
                Table(
                    scores,
                    "Share of trials",
                    score => (score.GoodSelectionRate, score.GoodSelectionInterval),
                    "F3",
                    evaluation.Confidence
                ),
                wide: true
            );
        var correct = Table(
            scores,
            "Share of trials",
            score => (score.CorrectSelectionRate, score.CorrectSelectionInterval),
            "F3"
        );
        var cost = Table(
            scores,
            "Mean replications",
            score => (score.MeanReplications, score.MeanReplicationsInterval),
            "N0"
        );
        return new(
            name,
            question,
            headline,
            Blocks.Grid(
                good,
                Blocks.Card(
                    "Correct picks",
                    $"The share of trials whose pick was the very best. {bars}",
                    correct,
                    wide: true
                ),
                Blocks.Card("Cost", $"Replications in one selection. {bars}", cost, wide: true),
                reproduction
            )
        );
    }

    /// <summary>A rate is rounded down, so that 100% means every trial.</summary>
    private static string Sentence(ProcedureScore score, double? delta)
    {
        var pick = delta is null ? "the best" : Invariant($"within {delta} of the best");
        var percent = Math.Floor(1000 * (decimal)(score.GoodSelectionRate ?? score.CorrectSelectionRate)) / 10;
        return Invariant($"{score.Label()} picked {pick} in {percent:0.#}% of trials, ")
            + Invariant($"with {score.MeanReplications:N0} replications on average.");
    }

    private static Html Table(
        IReadOnlyList<ProcedureScore> scores,
        string quantity,
        Func<ProcedureScore, (double?, Interval?)> figure,
        string format,
        double? target = null
    )
    {
        string Text(double? value) => value?.ToString(format, System.Globalization.CultureInfo.InvariantCulture) ?? "-";
        var rows = scores.Select(score =>
        {
            var (value, interval) = figure(score);
            var range = interval is null ? "-" : $"{Text(interval.Low)} to {Text(interval.High)}";
            return new IntervalRow(
                score.Label(),
                value,
                interval?.Low,
                interval?.High,
                Text(value),
                range,
                Json.Word(score.Guarantee)
            );
        });
        return IntervalTable.Draw(["Procedure", quantity, "Measured", "Interval", "Guarantee"], [.. rows], target);
    }
}
