using OxyPlot;
using RnS.Reports.Charts;
using RnS.Results;
using static System.FormattableString;

namespace RnS.Reports.Pages;

/// <summary>
/// The charts of how a run went. They need only its status, so their cost does not grow with the number of systems.
/// </summary>
internal sealed class RunCharts(RunStatus status)
{
    /// <summary>With more systems than this, the count of open ones is drawn on a logarithmic scale.</summary>
    private const int MaxLinearSystems = 30;

    /// <summary>The time axis runs a little past the newest point, so that its dot is whole.</summary>
    private const double TimeHeadroom = 1.02;

    private const double MinSeconds = 0.01;

    /// <summary>
    /// A band of effort runs from one power of two to the next. These are the edges of its two bars, as multiples of
    /// its start, which are equally wide on a logarithmic scale.
    /// </summary>
    private const double SystemsBarStart = 1.07,
        SystemsBarEnd = 1.39,
        SpentBarStart = 1.44,
        SpentBarEnd = 1.87;

    private readonly (string Name, double Seconds) _unit = status.Seconds switch
    {
        < 3 * TimeSpan.SecondsPerMinute => ("seconds", 1),
        < 3 * TimeSpan.SecondsPerHour => ("minutes", TimeSpan.SecondsPerMinute),
        _ => ("hours", TimeSpan.SecondsPerHour),
    };

    /// <summary>The certified gap; or, while there is none, the replications spent.</summary>
    public Html Progress()
    {
        var gaps = Over(point => point.CertifiedGap);
        return gaps.Count > 0 && status.Delta is { } delta ? Gap(gaps, delta) : Spending();
    }

    public Html Open()
    {
        // The logarithmic scale has no place for 0, which only means that a round has just ended.
        var isLogarithmic = status.Systems > MaxLinearSystems;
        var points = Over(point => point.Open > 0 || !isLogarithmic ? point.Open : null);
        var scale = isLogarithmic ? Scale.Ratios(1, status.Systems) : Scale.Counts(status.Systems);
        var chart = new Chart(Time(), scale).Trace(points);
        return Blocks.Card(
            "Open systems",
            status.History.Any(point => point.CertifiedGap is not null)
                ? "The systems still in contention. The rest need no more replications for now."
                : "The systems that the procedure is still working on. One that is not open may still be picked.",
            Timeline(chart, points, Invariant($"{status.Open:N0} of {status.Systems:N0} systems are open."))
        );
    }

    public Html Leader()
    {
        var points = Over(point => point.LeaderEstimate);
        var chart = new Chart(Time(), Scale.Around(points.Select(point => point.Y)))
            .Line(points, MarkRole.Main)
            .Dots(points.TakeLast(1), MarkRole.Main, Chart.NewestPointRadius);
        return Blocks.Card(
            "The leader's estimate",
            $"The estimated {status.Measure} of whichever system led at the time. Early leaders are often lucky ones.",
            Timeline(
                chart,
                points,
                $"The leader's estimate is {Words.Value(points.Count > 0 ? points[^1].Y : null, status.Delta)}."
            )
        );
    }

    public Html Effort()
    {
        const string Title = "Where the replications went";
        if (status.Effort is not [var first, ..] || status.Replications == 0)
        {
            return Blocks.Card(Title, "", Blocks.Empty("No replication has finished."));
        }

        var last = status.Effort[^1];
        var total = status.Effort.Sum(band => (double)band.Replications);
        var systems = status
            .Effort.Select(band =>
                (SystemsBarStart * band.From, SystemsBarEnd * band.From, Share: 100.0 * band.Systems / status.Systems)
            )
            .ToList();
        var spent = status
            .Effort.Select(band =>
                (SpentBarStart * band.From, SpentBarEnd * band.From, Share: 100 * band.Replications / total)
            )
            .ToList();
        var chart = new Chart(
            Scale.Ratios(first.From, 2.0 * last.From),
            Scale.Counts(systems.Concat(spent).Max(bar => bar.Share)) with
            {
                Label = share => Invariant($"{share:0}%"),
            }
        );
        var summary =
            Invariant($"The {Words.Count(last.Systems, "system")} with at least ")
            + Invariant(
                $"{Words.Count(last.From, "replication")} took {100 * last.Replications / total:0.#}% of the total."
            );
        return Blocks.Card(
            Title,
            summary,
            chart
                .Bars(systems, MarkRole.Muted, "of systems")
                .Bars(spent, MarkRole.Main, "of replications")
                .Draw(summary, "replications per system")
        );
    }

    private Html Gap(List<DataPoint> gaps, double delta)
    {
        // A gap can end at 0, which the logarithmic scale shows at its foot.
        var scale = Scale.Ratios(
            Math.Clamp(gaps.Min(point => point.Y), delta / 10, delta),
            Math.Max(delta, gaps.Max(point => point.Y))
        );
        var chart = new Chart(Time(), scale)
            .Trace(gaps.ConvertAll(point => new DataPoint(point.X, Math.Max(point.Y, scale.Low))), "certified gap")
            .Target(delta, Invariant($"delta {delta}"));
        return Blocks.Card(
            "Certified gap",
            "The most that the pick trails the best by, "
                + Invariant($"with {100 * status.Confidence:0.######}% confidence if the assumptions hold."),
            Timeline(
                chart,
                gaps,
                Invariant($"The certified gap is {Verdict.RoundUp(gaps[^1].Y)}, and the aim is {delta}.")
            )
        );
    }

    private Html Spending()
    {
        var points = Over(point => point.Replications);
        var chart = new Chart(Time(), Scale.Counts(Math.Max(status.Replications, status.Budget ?? 0))).Trace(
            points,
            "replications"
        );
        return Blocks.Card(
            "Replications spent",
            "No gap has been certified, so progress is the work done.",
            Timeline(
                status.Budget is { } budget ? chart.Target(budget, Invariant($"budget {budget:N0}")) : chart,
                points,
                $"{Words.Count(status.Replications, "replication")} spent."
            )
        );
    }

    private Html Timeline(Chart chart, List<DataPoint> points, string description) =>
        points.Count == 0 ? Blocks.Empty("Nothing to show yet.") : chart.Draw(description, _unit.Name);

    private Scale Time()
    {
        var latest = status.History.Select(point => point.Seconds).Append(status.Seconds).Max();
        return new(0, TimeHeadroom * Math.Max(MinSeconds, latest) / _unit.Seconds);
    }

    private List<DataPoint> Over(Func<HistoryPoint, double?> value) =>
        [
            .. status
                .History.Where(point => value(point) is not null)
                .Select(point => new DataPoint(point.Seconds / _unit.Seconds, value(point)!.Value)),
        ];
}
