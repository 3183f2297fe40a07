namespace RnS.Reports;

/// <summary>The blocks that the live page and the reports are built from. <c>theme.css</c> styles them.</summary>
internal static class Blocks
{
    private const int LongestName = 200;

    public static Html Theme { get; } = Html.Resource("theme.css");

    /// <summary>The answer, first on a page. <paramref name="tone"/> is a run's state in a word, or "neutral".</summary>
    public static Html Headline(string tone, string answer, params IEnumerable<Html> details) =>
        Html.Of($"<section class=\"card headline {tone}\"><h2>{answer}</h2>{details}</section>");

    public static Html Card(string title, string explanation, Html body, bool wide = false) =>
        Html.Of(
            $"<section class=\"card{(wide ? " wide" : "")}\"><h2>{title}</h2><p class=\"note\">{explanation}</p>{body}</section>"
        );

    public static Html Grid(params IEnumerable<Html> cards) => Html.Of($"<div class=\"cards\">{cards}</div>");

    public static Html Figures(params IEnumerable<(string Label, string Value, string Note)> figures) =>
        Html.Of(
            $"<dl class=\"figures\">{figures.Select(figure => Html.Of($"<div class=\"card\"><dt>{figure.Label}</dt><dd>{figure.Value}<small>{figure.Note}</small></dd></div>"))}</dl>"
        );

    public static Html Paragraph(string text) => Html.Of($"<p>{text}</p>");

    public static Html Code(string text) => Html.Of($"<pre>{text}</pre>");

    public static Html Empty(string reason) => Html.Of($"<p class=\"empty\">{reason}</p>");

    public static Html Warnings(IEnumerable<string> warnings) =>
        Html.Join(warnings.Select(warning => Html.Of($"<p class=\"warning\"><strong>Warning.</strong> {warning}</p>")));

    /// <summary>A name may be as long as its file, and a page must stay small.</summary>
    public static string Shorten(string name) => name.Length <= LongestName ? name : name[..LongestName] + "…";
}
