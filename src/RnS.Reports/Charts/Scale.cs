using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using static System.FormattableString;

namespace RnS.Reports.Charts;

/// <summary>What an axis spans, and how its ticks read.</summary>
internal sealed record Scale(double Low, double High)
{
    /// <summary>How many characters of tick labels fit side by side on a phone.</summary>
    private const double CharactersAcross = 30;

    /// <summary>The least distance between two ticks of a vertical axis, in pixels.</summary>
    private const double VerticalTickSpacing = 28;

    /// <summary>The same for a horizontal axis, whose labels need more room.</summary>
    private const double HorizontalTickSpacing = 45;

    private const double LabelDistance = 4;

    /// <summary>The margin around the values, as a share of their range.</summary>
    private const double Margin = 0.06;

    /// <summary>The least margin, as a share of the values' size, that rounding cannot swallow.</summary>
    private const double MinRelativeMargin = 1e-13;

    public bool IsLogarithmic { get; init; }

    /// <summary>The least step between ticks. It is 1 for counts.</summary>
    public double LeastStep { get; init; }

    public Func<double, string>? Label { get; init; }

    /// <summary>Spans the values, with a margin on each side.</summary>
    public static Scale Around(IEnumerable<double> values)
    {
        var finite = values.Where(double.IsFinite).DefaultIfEmpty().ToList();
        var low = finite.Min();
        var high = finite.Max();
        var size = Math.Max(Math.Abs(low), Math.Abs(high));
        var margin = Math.Max(Margin * (high - low), MinRelativeMargin * size);
        if (high == low)
        {
            margin = size > 0 ? size * 0.1 : 1;
        }

        return new(low - margin, high + margin);
    }

    public static Scale Counts(double most) =>
        new(0, Math.Max(1, (1 + Margin) * most)) { LeastStep = 1, Label = Short };

    /// <summary>Spans positive values, widely enough that two ticks are labelled.</summary>
    public static Scale Ratios(double low, double high) =>
        new(low / 1.5, Math.Max(1.3 * high, 4 * low)) { IsLogarithmic = true, Label = Short };

    /// <summary>A count or a power of ten in a few characters: 0.01, 250, 1.5k, 40M.</summary>
    public static string Short(double value) =>
        value switch
        {
            >= 1e12 or (> 0 and < 1e-4) => Invariant($"{value:0.##e0}"),
            >= 1e9 => Invariant($"{value / 1e9:0.##}G"),
            >= 1e6 => Invariant($"{value / 1e6:0.##}M"),
            >= 1e3 => Invariant($"{value / 1e3:0.##}k"),
            _ => Invariant($"{value:0.####}"),
        };

    public Axis ToAxis(AxisPosition position)
    {
        Axis axis = IsLogarithmic ? new LogarithmicAxis() : new LinearAxis();
        axis.Position = position;
        axis.Minimum = Low;
        axis.Maximum = High;
        axis.MinimumMajorStep = LeastStep;
        axis.TickStyle = TickStyle.None;
        axis.MajorGridlineColor = SvgCanvas.Colour(MarkRole.Grid);
        axis.AxisTickToLabelDistance = LabelDistance;
        axis.IntervalLength = position == AxisPosition.Left ? VerticalTickSpacing : SpacingForLabels();
        axis.MajorGridlineStyle = position == AxisPosition.Left ? LineStyle.Solid : LineStyle.None;
        axis.LabelFormatter = Label ?? (value => Number(value, axis.ActualMajorStep));
        return axis;
    }

    /// <summary>
    /// The distance between horizontal ticks that leaves room for the longest label, judged at five steps to the axis.
    /// </summary>
    private double SpacingForLabels()
    {
        var longest = Label is null ? Number(High, (High - Low) / 5).Length : 0;
        return Math.Max(HorizontalTickSpacing, SvgCanvas.Width * (longest + 1) / CharactersAcross / 1.5);
    }

    /// <summary>Just enough digits to tell a tick from the next.</summary>
    private static string Number(double value, double step)
    {
        // These are the powers of ten of the value's first digit and of the last digit that is needed.
        var size = Math.Floor(Math.Log10(Math.Abs(value)));
        var place = Math.Floor(Math.Log10(step) + 1e-9);
        var fitsWithoutExponent = place >= -5 && size < 12 && place < 6;
        var format = fitsWithoutExponent
            ? Invariant($"N{Math.Max(0, -place)}")
            : $"0.{new string('#', (int)Math.Clamp(size - place, 0, 15))}e0";
        return Math.Abs(value) < step / 1000 ? "0" : value.ToString(format, CultureInfo.InvariantCulture);
    }
}
