using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using RnS.Statistics;

namespace RnS.Reports.Analysis;

/// <summary>
/// Watches an unused column of a long table for being a factor of the experiment, whose levels would be pooled as if
/// they were replications. A factor is laid out by design, which another output is not, and it moves the results.
/// </summary>
internal sealed class PooledFactor(TableSample sample, int column)
{
    /// <summary>A column with more values than this is an identifier or an output, not a grouping.</summary>
    private const int MaxLevels = 200;

    /// <summary>Only the first systems are watched, which bounds the memory.</summary>
    private const int MaxSystems = 200;

    /// <summary>The chance below which a balance, or an effect on the results, is no accident.</summary>
    private const double Significance = 0.001;

    /// <summary>The same for the effect of a column that is known to be laid out by design.</summary>
    private const double SignificanceByDesign = 0.05;

    private readonly Dictionary<SystemSample, Dictionary<string, Summary>> _groups = [];
    private readonly HashSet<string> _levels = new(StringComparer.Ordinal);

    /// <summary>The lengths of the finished runs of rows with one level, up to the second that differs.</summary>
    private readonly HashSet<long> _runLengths = [];

    private string? _level;
    private long _runLength;

    public int Column => column;

    private IEnumerable<Summary> Cells => _groups.Values.SelectMany(levels => levels.Values);

    public void Add(SystemSample system, string level, double? value)
    {
        if (_levels.Count > MaxLevels)
        {
            return;
        }

        _levels.Add(level);
        if (level != _level && _level is not null)
        {
            EndRun();
        }

        _level = level;
        _runLength++;
        if (!_groups.TryGetValue(system, out var levels) && _groups.Count < MaxSystems)
        {
            levels = new(StringComparer.Ordinal);
            _groups[system] = levels;
        }

        if (levels is not null && value is { } number)
        {
            levels[level] = levels.GetValueOrDefault(level).Add(number);
        }
    }

    /// <summary>Whether the user should know that the column's levels were pooled.</summary>
    /// <exception cref="InvalidInputException">The column is a factor that moves the results.</exception>
    public bool Check()
    {
        EndRun();
        var most = _groups.Values.Select(levels => levels.Values.Sum(cell => cell.N)).DefaultIfEmpty().Max();
        if (_levels.Count > Math.Min(MaxLevels, most / 2) || _groups.Values.All(levels => levels.Count < 2))
        {
            return IsSweep();
        }

        var isCrossed = _groups.Values.All(levels => levels.Count == _levels.Count) && Cells.All(cell => cell.N > 1);
        var effect = ChanceOfEffect();
        var isDesigned = isCrossed && (_runLengths.Count == 1 || ChanceOfBalance() < Significance);
        var isSetting = sample.IsText(column) ? !sample.IsBoolean(column) : sample.HasFractions(column);
        if ((isDesigned && effect < SignificanceByDesign) || (isCrossed && isSetting && effect < Significance))
        {
            var argument = sample.Argument(column);
            var level = _groups.Values.First().Keys.First();
            throw sample.Refusal(
                $"Each system has rows for {_levels.Count} values of {sample.Title(column)}, and its results differ "
                    + "with them, so they may not be replications of one thing. "
                    + $"Choose among them, as in --where {sample.Argument(column, $"={level}")}; "
                    + $"or add --system {argument} to compare them; or pass --ignore {argument} to pool them."
            );
        }

        return sample.IsText(column) || isDesigned || (isCrossed && effect < Significance);
    }

    /// <summary>Whether every system has each of the same rising values once, and they do not just count.</summary>
    private bool IsSweep()
    {
        List<double> levels = [.. sample.Numbers(column).Distinct()];
        return _levels.Count <= MaxLevels
            && _groups.Count > 1
            && _groups.Values.All(own => own.Count == _levels.Count)
            && levels.Count > 1
            && levels.SequenceEqual(levels.Order())
            && levels[^1] - levels[0] != levels.Count - 1
            && !Labels.IsIdentifier(sample.Name(column));
    }

    private void EndRun()
    {
        if (_runLengths.Count < 2)
        {
            _runLengths.Add(_runLength);
        }

        _runLength = 0;
    }

    /// <summary>
    /// The chance that an output with equally likely levels gives every system each of them equally often; 1 if they do
    /// not come equally often. Systems under common random numbers may share an output, so at most three count.
    /// </summary>
    private double ChanceOfBalance()
    {
        const int IndependentSystems = 3;
        var each = (int)Math.Min(int.MaxValue / MaxLevels, Cells.First().N);
        if (Cells.Any(cell => cell.N != each))
        {
            return 1;
        }

        var rows = each * _levels.Count;
        var logChance =
            SpecialFunctions.FactorialLn(rows)
            - (_levels.Count * SpecialFunctions.FactorialLn(each))
            - (rows * Math.Log(_levels.Count));
        return Math.Exp(Math.Min(IndependentSystems, _groups.Count) * logChance);
    }

    /// <summary>The p-value of the F test that the levels make no difference within any system.</summary>
    private double ChanceOfEffect()
    {
        var between = 0.0;
        var betweenDegrees = 0;
        foreach (var levels in _groups.Values.Where(levels => levels.Count > 0))
        {
            var mean = levels.Values.Sum(cell => cell.N * cell.Mean) / levels.Values.Sum(cell => cell.N);
            between += levels.Values.Sum(cell => cell.N * Math.Pow(cell.Mean - mean, 2));
            betweenDegrees += levels.Count - 1;
        }

        var within = Cells.Sum(cell => cell.M2);
        var withinDegrees = Cells.Sum(cell => cell.N - 1);
        if (between == 0 || withinDegrees == 0)
        {
            return 1;
        }

        return Beta.CDF(withinDegrees / 2.0, betweenDegrees / 2.0, within / (within + between));
    }
}
