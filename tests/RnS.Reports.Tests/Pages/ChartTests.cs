using System.Globalization;
using System.Xml.Linq;
using CsCheck;
using RnS.Reports.Charts;
using RnS.Reports.Pages;

namespace RnS.Reports.Tests.Pages;

public sealed class ChartTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(1e9, 1)]
    [InlineData(0, 1e-9)]
    [InlineData(-5e15, 1e14)]
    public void A_bar_reaches_two_standard_errors_each_way_on_the_labelled_scale(double origin, double unit)
    {
        var table = Parse(
            RunPanels.Leaders(
                [System("a", origin + (10 * unit), 5 * unit, n: 100), System("b", origin + (6 * unit), 4 * unit, n: 4)],
                "mean",
                null,
                1,
                "leading"
            )
        );
        var ticks = table
            .Descendants("text")
            .Select(tick => (Place: Number(tick, "x"), Value: double.Parse(tick.Value, CultureInfo.InvariantCulture)))
            .ToList();
        double Read(double place) =>
            (
                ticks[0].Value
                - origin
                + ((place - ticks[0].Place) * (ticks[^1].Value - ticks[0].Value) / (ticks[^1].Place - ticks[0].Place))
            ) / unit;

        var ends = Bars(table).SelectMany(bar => new[] { Number(bar, "x1"), Number(bar, "x2") });
        Assert.Equal([9, 11, 2, 10], ends.Select(place => Math.Round(Read(place), 1)));
        Assert.Equal([10, 6], table.Descendants("circle").Select(dot => Math.Round(Read(Number(dot, "cx")), 1)));
        Assert.All(table.Descendants("circle"), dot =>
            Assert.Equal(Number(dot.Parent!, "height") / 2, Number(dot, "cy"))
        );
        Assert.Contains("are not the guarantee", table.Value, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("variance")]
    [InlineData("0.8 quantile")]
    public void What_is_no_average_gets_no_bar(string measure)
    {
        var table = Parse(RunPanels.Leaders([System("a", 3, 1, n: 9)], measure, null, 1, "leading"));
        Assert.Single(table.Descendants("circle"));
        Assert.Empty(Bars(table));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.2)]
    [InlineData(1e6)]
    public void Delta_and_the_gap_both_lie_inside_the_chart_and_in_the_right_order(double gap)
    {
        var charts = new RunCharts(
            new()
            {
                Id = "run",
                Name = "run",
                State = Results.RunState.Running,
                Procedure = "race",
                Goal = Goal.Maximize,
                Measure = "mean",
                Systems = 2,
                Delta = 1,
                History = [new(1, 10, 2, gap, 0)],
            }
        );
        var chart = Parse(charts.Progress());
        var delta = Number(Assert.Single(Bars(chart)), "y1");
        var now = Number(Assert.Single(chart.Descendants("circle")), "cy");
        Assert.All([delta, now], depth => Assert.InRange(depth, 6, 150));
        Assert.Equal(gap < 1, now > delta);
    }

    [Fact]
    public void Values_of_any_size_and_spread_lie_inside_their_chart_with_ticks_that_differ() =>
        Gen.Select(Gen.Int[-200, 200], Gen.Int[-20, 1], Gen.Double[-1, 1].Array[1, 5], Gen.Int[-1, 1])
            .Check(
                drawn =>
                {
                    var (size, spread, noise, sign) = drawn;
                    var values = Array.ConvertAll(noise, step =>
                        Math.Pow(10, size) * (sign + (Math.Round(step, 3) * Math.Pow(10, spread)))
                    );
                    var chart = Parse(
                        new Chart(new(0, 1), Scale.Around(values))
                            .Dots(values.Select(value => new OxyPlot.DataPoint(0.5, value)), MarkRole.Main, 3)
                            .Draw("", "")
                    );
                    var labels = chart
                        .Descendants("text")
                        .Where(label => label.Attribute("class")!.Value == "beside")
                        .Select(label => label.Value)
                        .ToList();
                    Assert.Equal(
                        values.Length,
                        chart.Descendants("circle").Count(dot => Number(dot, "cy") is > 6 and < 150)
                    );
                    Assert.InRange(labels.Count, 2, 8);
                    Assert.Distinct(labels);
                },
                cases: 300
            );

    private static SystemEstimate System(string name, double estimate, double sd, long n) =>
        new()
        {
            Name = name,
            Parameters = new Dictionary<string, object>(),
            N = n,
            Estimate = estimate,
            Sd = sd,
        };

    private static XElement Parse(Html html) => XElement.Parse($"<root>{html}</root>");

    private static IEnumerable<XElement> Bars(XElement table) =>
        table.Descendants("line").Where(line => line.Attribute("class")!.Value != "grid");

    private static double Number(XElement mark, string attribute) =>
        double.Parse(mark.Attribute(attribute)!.Value.TrimEnd('%'), CultureInfo.InvariantCulture);
}
