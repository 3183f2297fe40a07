using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using static System.FormattableString;

namespace RnS.Reports.Charts;

/// <summary>What an axis spans, and how its ticks read.</summary>
internal sealed record Scale(double Low, double High)
{
    /// <summary>The labels of an axis, in characters, that still fit side by side on a phone.</summary>
    private const double Crowded = 30;

    public bool IsLogarithmic { get; init; }

    /// <summary>1 for what is counted.</summary>
    public double LeastStep { get; init; }

    public Func<double, string>? Label { get; init; }

    /// <summary>Spans the values with a margin, which is never lost in their rounding.</summary>
    public static Scale Around(IEnumerable<double> values)
    {
        var finite = values.Where(double.IsFinite).DefaultIfEmpty().ToList();
        var (low, high) = (finite.Min(), finite.Max());
        var size = Math.Max(Math.Abs(low), Math.Abs(high));
        var margin =
            high > low ? Math.Max(0.06 * (high - low), 1e-13 * size)
            : size > 0 ? 0.1 * size
            : 1;
        return new(low - margin, high + margin);
    }

    public static Scale Counts(double most) => new(0, Math.Max(1, 1.06 * most)) { LeastStep = 1, Label = Short };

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
        var longest = Label is null ? Number(High, (High - Low) / 5).Length : 0;
        (axis.Position, axis.Minimum, axis.Maximum, axis.MinimumMajorStep) = (position, Low, High, LeastStep);
        (axis.TickStyle, axis.MajorGridlineColor, axis.AxisTickToLabelDistance) = (
            TickStyle.None,
            SvgCanvas.Colour(Ink.Grid),
            4
        );
        axis.IntervalLength = position == AxisPosition.Left ? 28 : Math.Max(45, 300 * (longest + 1) / Crowded / 1.5);
        axis.MajorGridlineStyle = position == AxisPosition.Left ? LineStyle.Solid : LineStyle.None;
        axis.LabelFormatter = Label ?? (value => Number(value, axis.ActualMajorStep));
        return axis;
    }

    /// <summary>Just enough digits to tell a tick from the next.</summary>
    private static string Number(double value, double step)
    {
        var (size, place) = (Math.Floor(Math.Log10(Math.Abs(value))), Math.Floor(Math.Log10(step) + 1e-9));
        var format =
            place >= -5 && size < 12 && place < 6
                ? Invariant($"N{Math.Max(0, -place)}")
                : $"0.{new string('#', (int)Math.Clamp(size - place, 0, 15))}e0";
        return Math.Abs(value) < step / 1000 ? "0" : value.ToString(format, CultureInfo.InvariantCulture);
    }
}
