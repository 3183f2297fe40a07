using System.Runtime.InteropServices;

namespace RnS.Reports.Pages;

/// <summary>
/// The estimates of the systems that share a value of a parameter, or a range of values. <see cref="At"/> is the mean
/// of those values.
/// </summary>
internal readonly record struct Level(long Systems, double At, double Mean, double Lowest, double Highest)
{
    public double Best(Goal goal) => goal == Goal.Maximize ? Highest : Lowest;

    public Level Merge(Level other)
    {
        var share = (double)other.Systems / (Systems + other.Systems);
        return Systems == 0
            ? other
            : new(
                Systems + other.Systems,
                At + (share * (other.At - At)),
                Mean + (share * (other.Mean - Mean)),
                Math.Min(Lowest, other.Lowest),
                Math.Max(Highest, other.Highest)
            );
    }
}

/// <summary>How the estimate varies with one parameter, gathered in one pass and in bounded memory.</summary>
internal sealed class ParameterEffect(string name)
{
    public const int MaxLevels = 64;
    public const int MaxWords = 1000;

    private readonly Dictionary<string, Level> _words = [];
    private Dictionary<double, Level> _numbers = [];

    /// <summary>
    /// The width of a range of values, or 0 while each number has its own level. It is a power of two, so that doubling
    /// it joins whole ranges.
    /// </summary>
    private double _width;

    public string Name => name;

    public bool IsBinned => _width > 0;

    /// <summary>Whether its values are words, and so many that they are labels and not settings.</summary>
    public bool IsLabel => _words.Count > MaxWords || (_words.Count > 0 && IsBinned);

    public bool IsNumeric => _words.Count == 0;

    public bool Varies => _words.Count + _numbers.Count > 1;

    /// <summary>Numbers in rising order, and then words.</summary>
    public IEnumerable<(string Name, Level Level)> Levels =>
        _numbers
            .Values.OrderBy(level => level.At)
            .Select(level => (SimulatedSystem.Format(level.At), level))
            .Concat(_words.Select(word => (word.Key, word.Value)));

    /// <summary>
    /// The first <paramref name="most"/> parameters that vary, and how many more do. Systems with no estimate are left
    /// out.
    /// </summary>
    public static (List<ParameterEffect> Effects, int More) Gather(IEnumerable<SystemEstimate> systems, int most)
    {
        var effects = new OrderedDictionary<string, ParameterEffect>();
        foreach (var system in systems.Where(system => system.Estimate is { } estimate && double.IsFinite(estimate)))
        {
            foreach (var (key, value) in system.Parameters)
            {
                if (!effects.TryGetValue(key, out var effect))
                {
                    effect = new(key);
                    effects[key] = effect;
                }

                effect.Add(value, system.Estimate!.Value);
            }
        }

        var varying = effects.Values.Where(effect => effect.Varies).ToList();
        return ([.. varying.Take(most)], Math.Max(0, varying.Count - most));
    }

    public static double? Number(object? value) =>
        value switch
        {
            long whole => whole,
            double real when double.IsFinite(real) => real,
            _ => null,
        };

    private void Add(object value, double estimate)
    {
        var number = Number(value);
        var one = new Level(1, number ?? 0, estimate, estimate, estimate);
        if (number is not null)
        {
            Put(_numbers, Bin(one.At), one);
        }
        else if (!IsLabel)
        {
            Put(_words, SimulatedSystem.Format(value), one);
        }

        while (_numbers.Count > MaxLevels)
        {
            var levels = _numbers.Values;
            var even = (levels.Max(level => level.At) / MaxLevels) - (levels.Min(level => level.At) / MaxLevels);
            _width = IsBinned ? 2 * _width : Math.ScaleB(1, Math.ILogB(Math.Max(even, double.Epsilon)));
            _numbers = [];
            foreach (var level in levels)
            {
                Put(_numbers, Bin(level.At), level);
            }
        }
    }

    private double Bin(double number) => IsBinned ? Math.Floor(number / _width) : number;

    private static void Put<TKey>(Dictionary<TKey, Level> levels, TKey key, Level more)
        where TKey : notnull
    {
        ref var level = ref CollectionsMarshal.GetValueRefOrAddDefault(levels, key, out _);
        level = level.Merge(more);
    }
}
