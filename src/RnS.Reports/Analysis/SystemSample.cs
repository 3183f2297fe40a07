using RnS.Statistics;
using RnS.Statistics.Comparisons;

namespace RnS.Reports.Analysis;

/// <summary>One system's results as they stream in. It keeps at most <paramref name="kept"/> single values.</summary>
internal sealed class SystemSample(string name, int kept)
{
    /// <summary>Runs of consecutive replications, so that a table in order takes no memory to check.</summary>
    private readonly List<(long First, long Last)> _runs = [];

    private Summary? _stated;
    private double _sum;
    private double _roundingError;

    public string Name => name;

    /// <summary>The mean comes from a compensated sum, so that the order of the rows does not break a tie.</summary>
    public Summary Summary
    {
        get
        {
            var summary = Shape.Summary;
            return _stated ?? (summary.M2 == 0 ? summary : summary with { Mean = (_sum + _roundingError) / summary.N });
        }
    }

    /// <summary>It is empty for a system of which only a summary is known.</summary>
    public SampleShape Shape { get; } = new();

    public List<(long Replication, double Value)> Values { get; } = [];

    /// <summary>How many values were added, with the missing ones.</summary>
    public long Rows { get; private set; }

    /// <summary>The first file that has this system.</summary>
    public string? Source { get; set; }

    /// <summary>Takes a summary in place of values. It counts as replication 0, so a second one is a repeat.</summary>
    public void Set(Summary summary)
    {
        Add(0, null);
        _stated = summary;
    }

    /// <summary>Adds a value, or only notes the replication if the value is missing.</summary>
    public void Add(long? replication, double? value)
    {
        Rows++;
        if (replication is { } id && _runs is [.., var run] && run.Last + 1 == id)
        {
            _runs[^1] = (run.First, id);
        }
        else if (replication is { } first)
        {
            _runs.Add((first, first));
        }

        if (value is { } x)
        {
            // Neumaier's summation.
            var sum = _sum + x;
            _roundingError += Math.Abs(_sum) >= Math.Abs(x) ? _sum - sum + x : x - sum + _sum;
            _sum = sum;
            Shape.Add(x);
            if (replication is { } index && Values.Count < kept)
            {
                Values.Add((index, x));
            }
        }
    }

    /// <summary>A replication that was added twice, if any was.</summary>
    public long? FindRepeatedReplication()
    {
        _runs.Sort();
        return _runs
            .Zip(_runs.Skip(1))
            .Where(pair => pair.Second.First <= pair.First.Last)
            .Select(pair => (long?)pair.Second.First)
            .FirstOrDefault();
    }
}
