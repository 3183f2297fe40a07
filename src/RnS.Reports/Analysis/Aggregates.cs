using MathNet.Numerics.Statistics;

namespace RnS.Reports.Analysis;

/// <summary>A statistic that a spreadsheet may print under or beside the results.</summary>
internal enum Statistic
{
    Mean,
    Sum,
    Count,
    Sd,
    PopulationSd,
    Variance,
    PopulationVariance,
    StandardError,
    Median,
    Min,
    Max,
}

/// <summary>Cells that all equal one statistic, and roughly the chance that results would do so by accident.</summary>
internal readonly record struct Match(Statistic Statistic, double Chance)
{
    /// <summary>Below this chance, arithmetic alone shows that cells are a summary.</summary>
    public const double Certain = 1e-6;

    /// <summary>Below this chance, a summary is as plausible a reading as results are.</summary>
    public const double Plausible = 3e-4;

    /// <summary>Below this chance, the user is told.</summary>
    public const double Suspicious = 0.01;

    /// <summary>The chance that is low enough for a row that is set apart, as by an empty line.</summary>
    public const double PlausibleWhenSetApart = 0.05;

    /// <summary>Whether the statistic is one of the values, so that a result that comes again may equal it.</summary>
    public bool IsOrderStatistic => Statistic is Statistic.Median or Statistic.Min or Statistic.Max;
}

/// <summary>The statistics of a row or a column of results, by which a cell computed from them is recognised.</summary>
internal sealed class Aggregates
{
    /// <summary>The median is known for at most this many values.</summary>
    private const int MaxKept = 1000;

    /// <summary>Allows for sums in single precision or in another order.</summary>
    private const double RelativeError = 1e-7;

    /// <summary>A value this many standard deviations from the mean is unlike the rest.</summary>
    private const double UnusualDistance = 4;

    private readonly List<double> _kept = [];
    private double _mean;
    private double _squares;
    private double _min = double.PositiveInfinity;
    private double _max = double.NegativeInfinity;

    public long Count { get; private set; }

    /// <summary>The last digit of the most finely printed value.</summary>
    public double Unit { get; set; } = 1;

    private double Sd => Math.Sqrt(_squares / (Count - 1));

    /// <summary>
    /// The statistic that each filled cell equals for its own results, as far as its digits go; null if there is none.
    /// </summary>
    public static Match? Find(IEnumerable<(Aggregates Results, PrintedNumber? Cell)> cells)
    {
        List<(Aggregates Results, PrintedNumber Cell)> filled =
        [
            .. cells
                .Where(pair => pair is { Results.Count: > 1, Cell: not null })
                .Select(pair => (pair.Results, pair.Cell!.Value)),
        ];
        Match? best = null;
        foreach (var statistic in Enum.GetValues<Statistic>())
        {
            if (filled.Count == 0 || !filled.All(pair => pair.Results.Agrees(statistic, pair.Cell)))
            {
                continue;
            }

            // Under common random numbers, results that move in step match or miss together, and so count once.
            var chance = filled
                .GroupBy(pair => pair.Results.Movement(), pair => pair.Results.ChanceOf(statistic, pair.Cell))
                .Aggregate(1.0, (product, alike) => product * alike.Min());

            // A result is seldom printed more finely than all those before it.
            chance = filled
                .Where(pair => pair.Cell.Unit < pair.Results.Unit)
                .Aggregate(chance, (product, pair) => product / (pair.Results.Count + 1));
            var match = new Match(statistic, chance);
            if (match.IsOrderStatistic)
            {
                match = match with { Chance = Math.Max(chance, 1.0 / (filled[0].Results.Count + 1)) };
            }

            if (best is null || match.Chance < best.Value.Chance)
            {
                best = match;
            }
        }

        return best;
    }

    public void Add(PrintedNumber? cell, long times = 1)
    {
        if (cell is { } number)
        {
            Unit = Math.Min(Unit, number.Unit);
            Merge(times, number.Value, 0, [number.Value, number.Value]);
            Keep(number.Value);
        }
    }

    /// <summary>Adds a system's values, which were multiplied by <paramref name="sign"/> as they were read.</summary>
    public void Add(SystemSample sample, int sign)
    {
        var summary = sample.Summary;
        if (summary.N > 0)
        {
            Merge(summary.N, sign * summary.Mean, summary.M2, [sign * sample.Shape.Min, sign * sample.Shape.Max]);
            sample.Values.ForEach(pair => Keep(sign * pair.Value));
        }
    }

    public bool Agrees(Statistic statistic, PrintedNumber cell)
    {
        // A result of 0, as from a run that failed, is not a small spread that was rounded.
        var value = ValueOf(statistic);
        var isRoundedAway = cell is { Value: 0, Unit: 1 } && Math.Abs(value) > RelativeError;
        return !isRoundedAway && Math.Abs(cell.Value - value) <= Tolerance(statistic, cell);
    }

    public bool IsUnusual(double value) => Count > 1 && Math.Abs(value - _mean) > UnusualDistance * Sd;

    private void Keep(double value)
    {
        if (_kept.Count < MaxKept)
        {
            _kept.Add(value);
        }
    }

    private void Merge(long count, double mean, double squares, ReadOnlySpan<double> extremes)
    {
        var step = mean - _mean;
        var total = Count + count;
        _squares += squares + (step * step * Count * count / total);
        _mean += step * count / total;
        Count = total;
        foreach (var extreme in extremes)
        {
            _min = Math.Min(_min, extreme);
            _max = Math.Max(_max, extreme);
        }
    }

    /// <summary>A key that is the same for results that differ only in their origin and scale.</summary>
    private (double, double) Movement()
    {
        if (_kept.Count < 3)
        {
            return (Math.Round(Sd / Unit), 0);
        }

        return (Math.Round((_kept[0] - _mean) / Sd, 1), Math.Round((_kept[1] - _mean) / Sd, 1));
    }

    private double ValueOf(Statistic statistic) =>
        statistic switch
        {
            Statistic.Mean => _mean,
            Statistic.Sum => _mean * Count,
            Statistic.Count => Count,
            Statistic.Sd => Sd,
            Statistic.PopulationSd => Math.Sqrt(_squares / Count),
            Statistic.Variance => Sd * Sd,
            Statistic.PopulationVariance => _squares / Count,
            Statistic.StandardError => Sd / Math.Sqrt(Count),
            Statistic.Median => _kept.Count == Count ? _kept.Median() : double.NaN,
            Statistic.Min => _min,
            _ => _max,
        };

    /// <summary>
    /// Half of the cell's last digit, and some of the results' own: a spreadsheet computes with digits that it does not
    /// print.
    /// </summary>
    private double Tolerance(Statistic statistic, PrintedNumber cell)
    {
        var hidden = Unit < 1 ? Unit / Math.Sqrt(Count) : 0;
        var slack = statistic switch
        {
            Statistic.Mean or Statistic.Sd or Statistic.PopulationSd or Statistic.StandardError => hidden,
            Statistic.Sum => hidden * Count,
            Statistic.Variance or Statistic.PopulationVariance => 2 * Sd * hidden,
            _ => 0,
        };
        return (cell.Unit / 2) + slack + (RelativeError * Math.Abs(cell.Value));
    }

    /// <summary>
    /// The chance that one more result lands within the tolerance. Its density is taken to be Student's with two
    /// degrees of freedom, whose tails are heavy enough for most outputs.
    /// </summary>
    private double ChanceOf(Statistic statistic, PrintedNumber cell)
    {
        if (_squares == 0)
        {
            return 1;
        }

        var z = (cell.Value - _mean) / Sd;
        var chance = 2 * Tolerance(statistic, cell) / Sd * Math.Pow(2 + (z * z), -1.5);
        var repeats = (double)_kept.Count(value => value == cell.Value) / (_kept.Count + 1);
        return Math.Min(1, Math.Max(chance, repeats));
    }
}
