using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using RnS.Results;

namespace RnS.Reports.Charts;

/// <summary>
/// The one chart of the live page and the reports. OxyPlot lays it out; a mark with a name gets a line in the key.
/// </summary>
internal sealed class Chart
{
    /// <summary>The radius, in pixels, of the dot on a line's newest point.</summary>
    public const double NewestPointRadius = 3.5;

    private const double Height = 170;
    private const double LabelHeight = 20;
    private const double TopMargin = 6;

    /// <summary>Points of a line that are closer than this many pixels are merged, to keep the page small.</summary>
    private const double MinSegmentLength = 0.5;

    private readonly PlotModel _plot = new()
    {
        Padding = new(0),
        TitlePadding = 0,
        PlotAreaBorderThickness = new(0),
        IsLegendVisible = false,
    };
    private readonly List<Html> _key = [];
    private readonly Scale _x;
    private readonly Scale _y;

    public Chart(Scale x, Scale y)
    {
        _x = x;
        _y = y;
        _plot.Axes.Add(x.ToAxis(AxisPosition.Bottom));
        _plot.Axes.Add(y.ToAxis(AxisPosition.Left));
    }

    public Chart Line(IEnumerable<DataPoint> points, MarkRole role, string? name = null) =>
        Add(
            new LineSeries
            {
                ItemsSource = points.ToList(),
                Color = SvgCanvas.Colour(role),
                MinimumSegmentLength = MinSegmentLength,
            },
            role,
            name
        );

    /// <summary>A line that is shaded beneath, and whose newest point is marked.</summary>
    public Chart Trace(IReadOnlyList<DataPoint> points, string? name = null)
    {
        var role = SvgCanvas.Colour(MarkRole.Main);
        var shade = new AreaSeries
        {
            ConstantY2 = _y.Low,
            Color = role,
            Color2 = OxyColors.Transparent,
            Fill = role,
            MinimumSegmentLength = MinSegmentLength,
        };
        shade.Points.AddRange(points);
        return Add(shade, MarkRole.Main, name).Dots(points.TakeLast(1), MarkRole.Main, NewestPointRadius);
    }

    /// <summary>A dashed level to be reached.</summary>
    public Chart Target(double level, string name) =>
        Line([new(_x.Low, level), new(_x.High, level)], MarkRole.Target, name);

    public Chart Dots(IEnumerable<DataPoint> points, MarkRole role, double radius, string? name = null)
    {
        var dots = new ScatterSeries
        {
            MarkerType = MarkerType.Circle,
            MarkerSize = radius,
            MarkerFill = SvgCanvas.Colour(role),
        };
        dots.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        return Add(dots, role, name);
    }

    public Chart Bars(IEnumerable<(double From, double To, double Value)> bars, MarkRole role, string name)
    {
        var series = new RectangleBarSeries
        {
            FillColor = SvgCanvas.Colour(role),
            StrokeThickness = 0,
            LabelFormatString = null,
        };
        foreach (var (from, to, value) in bars)
        {
            series.Items.Add(new(from, 0, to, value));
        }

        return Add(series, role, name);
    }

    /// <param name="description">What the chart shows, for someone who cannot see it.</param>
    /// <param name="across">What the horizontal axis is.</param>
    public Html Draw(string description, string across)
    {
        _plot.PlotMargins = new(0, TopMargin, 0, LabelHeight);
        var picture = SvgCanvas.Draw(_plot, Height, description);
        return Html.Of($"{picture}<p class=\"key\">{_key}<span class=\"across\">{across}</span></p>");
    }

    /// <summary>The marks alone, to fill a row of a table.</summary>
    public Html DrawRow(double height)
    {
        _plot.Axes[0].MajorGridlineStyle = LineStyle.Solid;
        _plot.Axes[0].LabelFormatter = _ => "";
        return DrawStrip(height, 0);
    }

    /// <summary>The horizontal axis alone, to go under such rows.</summary>
    public Html DrawAxis() => DrawStrip(LabelHeight + 1, LabelHeight);

    private Html DrawStrip(double height, double labels)
    {
        _plot.Axes[1].IsAxisVisible = false;
        _plot.PlotMargins = new(0, 0, 0, labels);
        return SvgCanvas.Draw(_plot, height, description: null);
    }

    private Chart Add(Series series, MarkRole role, string? name)
    {
        _plot.Series.Add(series);
        _key.Add(name is null ? Html.None : Html.Of($"<span><i class=\"{Json.Word(role)}\"></i>{name}</span>"));
        return this;
    }
}
