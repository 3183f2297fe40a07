using OxyPlot;
using RnS.Results;

namespace RnS.Reports.Charts;

/// <summary>The role of a mark. The style sheet gives each its colour, in light, in dark and in print.</summary>
internal enum MarkRole : byte
{
    Grid,
    Main,
    Muted,
    Target,
    Pick,
}

/// <summary>
/// Records what OxyPlot draws as SVG. OxyPlot's own has inline styles, which the content security policy forbids, and a
/// fixed size. This has classes, and horizontal places in percent, so that a chart fits any width while its text keeps
/// its size.
/// </summary>
internal sealed class SvgCanvas(double height) : ClippingRenderContext
{
    /// <summary>The width for which ticks are spaced: that of a chart on a phone.</summary>
    public const double Width = 300;

    /// <summary>
    /// How far below OxyPlot's anchor the baseline of a label lies, in pixels, beside and below a plot.
    /// </summary>
    private const double BaselineBeside = 4,
        BaselineBelow = 11;

    /// <summary>A character's mean width, as a share of the font size.</summary>
    private const double CharacterWidth = 0.6;

    /// <summary>The characters that fit left of a plot without a wider gutter.</summary>
    private const int ShortLabel = 6;

    private readonly List<Html> _marks = [];
    private bool _hasLongLabels;

    /// <summary>OxyPlot passes on only colours, so a mark's role travels in the red channel.</summary>
    public static OxyColor Colour(MarkRole role) => OxyColor.FromRgb((byte)role, 0, 0);

    /// <summary>
    /// With no <paramref name="description"/>, the picture only repeats the text beside it and is hidden from screen
    /// readers.
    /// </summary>
    public static Html Draw(PlotModel plot, double height, string? description)
    {
        var canvas = new SvgCanvas(height);
        ((IPlotModel)plot).Update(updateData: true);
        ((IPlotModel)plot).Render(canvas, new(0, 0, Width, height));
        var role = description is null
            ? Html.Of($"aria-hidden=\"true\"")
            : Html.Of($"role=\"img\" aria-label=\"{description}\"");
        if (plot.GetLastPlotException() is not null)
        {
            return Blocks.Empty("These values cannot be drawn.");
        }

        var classes = canvas._hasLongLabels ? "plot long-labels" : "plot";
        return Html.Of(
            $"<div class=\"{classes}\"><svg width=\"100%\" height=\"{height}\" {role}>{canvas._marks}</svg></div>"
        );
    }

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    )
    {
        if (points.Count > 1 && stroke.IsVisible())
        {
            _marks.Add(
                points is [var from, var to]
                    ? Html.Of(
                        $"<line class=\"{Role(stroke)}\" x1=\"{Across(from.X)}\" y1=\"{from.Y:0.#}\" "
                            + $"x2=\"{Across(to.X)}\" y2=\"{to.Y:0.#}\"/>"
                    )
                    : Stretched(Html.Of($"<polyline class=\"{Role(stroke)}\" points=\"{Path(points)}\"/>"))
            );
        }
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    ) => _marks.Add(Stretched(Html.Of($"<polygon class=\"{Role(fill)}\" points=\"{Path(points)}\"/>")));

    public override void DrawRectangle(
        OxyRect rectangle,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode
    )
    {
        if (fill.IsVisible())
        {
            _marks.Add(
                Html.Of(
                    $"<rect class=\"{Role(fill)}\" x=\"{Across(rectangle.Left)}\" y=\"{rectangle.Top:0.#}\" "
                        + $"width=\"{Across(rectangle.Width)}\" height=\"{rectangle.Height:0.#}\"/>"
                )
            );
        }
    }

    public override void DrawEllipse(
        OxyRect rect,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode
    ) =>
        _marks.Add(
            Html.Of(
                $"<circle class=\"{Role(fill)}\" cx=\"{Across(rect.Center.X)}\" "
                    + $"cy=\"{rect.Center.Y:0.#}\" r=\"{rect.Height / 2:0.#}\"/>"
            )
        );

    public override void DrawText(
        ScreenPoint p,
        string text,
        OxyColor fill,
        string fontFamily,
        double fontSize,
        double fontWeight,
        double rotate,
        HorizontalAlignment halign,
        VerticalAlignment valign,
        OxySize? maxSize
    )
    {
        var isBeside = halign == HorizontalAlignment.Right;
        _hasLongLabels |= isBeside && text.Length > ShortLabel;
        if (text.Length > 0)
        {
            var place = isBeside ? "beside" : "below";
            var baseline = p.Y + (isBeside ? BaselineBeside : BaselineBelow);
            _marks.Add(Html.Of($"<text class=\"{place}\" x=\"{Across(p.X)}\" y=\"{baseline:0.#}\">{text}</text>"));
        }
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(CharacterWidth * fontSize * text.Length, fontSize);

    /// <summary>Every axis spans its data, so there is nothing to clip.</summary>
    protected override void SetClip(OxyRect clippingRectangle) { }

    protected override void ResetClip() { }

    private static string Role(OxyColor colour) => Json.Word((MarkRole)colour.R);

    private static Html Across(double x) => Html.Of($"{100 * x / Width:0.##}%");

    private static Html Path(IList<ScreenPoint> points) =>
        Html.Join(points.Select(point => Html.Of($"{point.X:0.#},{point.Y:0.#} ")));

    /// <summary>A path cannot have percentages, so it gets a viewport that stretches.</summary>
    private Html Stretched(Html path) =>
        Html.Of($"<svg viewBox=\"0 0 {Width} {height}\" preserveAspectRatio=\"none\">{path}</svg>");
}
