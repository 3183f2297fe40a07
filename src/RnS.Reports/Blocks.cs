namespace RnS.Reports;

/// <summary>The blocks that the live page and the reports are built from. <c>theme.css</c> styles them.</summary>
internal static class Blocks
{
    private const int MaxNameLength = 200;

    public static Html Theme { get; } = Html.Resource("theme.css");

    /// <summary>
    /// The answer, first on a page. <paramref name="tone"/> is a run's state in a word, or "neutral".
    /// </summary>
    public static Html Headline(string tone, string answer, params IEnumerable<Html> details) =>
        Html.Of($"<section class=\"card headline {tone}\"><h2>{answer}</h2>{details}</section>");

    public static Html Card(string title, string explanation, Html body, bool wide = false)
    {
        var classes = wide ? "card wide" : "card";
        return Html.Of(
            $"<section class=\"{classes}\"><h2>{title}</h2><p class=\"note\">{explanation}</p>{body}</section>"
        );
    }

    public static Html Grid(params IEnumerable<Html> cards) => Html.Of($"<div class=\"cards\">{cards}</div>");

    public static Html Figures(params IEnumerable<(string Label, string Value, string Note)> figures) =>
        Html.Of(
            $"<dl class=\"figures\">{figures.Select(figure => Figure(figure.Label, figure.Value, figure.Note))}</dl>"
        );

    public static Html Paragraph(string text) => Html.Of($"<p>{text}</p>");

    public static Html Code(string text) => Html.Of($"<pre>{text}</pre>");

    public static Html Empty(string reason) => Html.Of($"<p class=\"empty\">{reason}</p>");

    public static Html Warnings(IEnumerable<string> warnings) =>
        Html.Join(warnings.Select(warning => Html.Of($"<p class=\"warning\"><strong>Warning.</strong> {warning}</p>")));

    /// <summary>Cuts a name short. Users' names have no limit on their length, and a page must stay small.</summary>
    public static string Shorten(string name) => name.Length <= MaxNameLength ? name : name[..MaxNameLength] + "…";

    private static Html Figure(string label, string value, string note) =>
        Html.Of($"<div class=\"card\"><dt>{label}</dt><dd>{value}<small>{note}</small></dd></div>");
}
