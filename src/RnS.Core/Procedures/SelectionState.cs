using System.Runtime.InteropServices;
using RnS.Statistics;

namespace RnS.Procedures;

/// <summary>
/// The whole state of a selection: what each system has reported, and what the procedure chose to remember.
/// </summary>
internal sealed class SelectionState(int systems)
{
    private readonly Summary[] _summaries = new Summary[systems];
    private readonly SortedDictionary<string, Column> _columns = new(StringComparer.Ordinal);
    private List<double>?[]? _values;
    private double[]?[]? _sampleStatistics;
    private object? _cache;

    public int Count => _summaries.Length;

    /// <summary>How many rounds the procedure has ordered.</summary>
    public int Rounds { get; set; }

    public long Replications { get; private set; }

    public ReadOnlySpan<Summary> Summaries => _summaries;

    public IReadOnlyDictionary<string, Column> Columns => _columns;

    /// <summary>The systems that reported since the last checkpoint.</summary>
    public ChangeSet Changes { get; } = new(systems);

    public ref readonly Summary this[int system] => ref _summaries[system];

    /// <summary>One remembered number, such as a stage. It starts at zero.</summary>
    public double this[string name]
    {
        get => _columns.TryGetValue(name, out var column) ? column[0] : 0;
        set => Column(name, 1)[0] = value;
    }

    /// <summary>
    /// The column of this name, made on first use; one number for each system unless a length is given.
    /// </summary>
    public Column Column(string name, int? length = null)
    {
        if (!_columns.TryGetValue(name, out var column))
        {
            column = new(length ?? Count);
            _columns[name] = column;
        }

        return column;
    }

    /// <summary>A system's oriented values in index order, if the procedure keeps samples at the coordinator.</summary>
    public ReadOnlySpan<double> Values(int system) => CollectionsMarshal.AsSpan(_values?[system]);

    /// <summary>
    /// The last <see cref="Procedure.SampleStatistics"/> that a system returned; empty if there are none.
    /// </summary>
    public ReadOnlySpan<double> SampleStatistics(int system) => _sampleStatistics?[system];

    /// <summary>
    /// Scratch space for a procedure. It is lost on resuming, so it may save time but must not change a result.
    /// </summary>
    public T Cache<T>(Func<T> create)
        where T : class
    {
        _cache ??= create();
        return (T)_cache;
    }

    public void Record(int system, in Summary summary, ReadOnlySpan<double> newValues = default)
    {
        Replications += summary.N - _summaries[system].N;
        _summaries[system] = summary;
        if (!newValues.IsEmpty)
        {
            _values ??= new List<double>?[Count];
            _values[system] ??= [];
            _values[system]!.AddRange(newValues);
        }

        Changes.Mark(system);
    }

    public void RecordSampleStatistics(int system, double[] statistics)
    {
        _sampleStatistics ??= new double[]?[Count];
        _sampleStatistics[system] = statistics;
        Changes.Mark(system);
    }
}
