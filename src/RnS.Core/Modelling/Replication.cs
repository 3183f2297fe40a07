using RnS.Streams;

namespace RnS;

/// <summary>One replication's index and randomness. The same address always gives the same numbers.</summary>
public sealed class Replication
{
    private readonly StreamFamily _streams;
    private Dictionary<string, Random>? _named;
    private Random? _default;

    internal Replication(StreamFamily streams, long index, CancellationToken cancellation)
    {
        _streams = streams;
        Index = index;
        Cancellation = cancellation;
    }

    /// <summary>The replication's number within its system, from 0.</summary>
    public long Index { get; }

    /// <summary>The default stream. Math.NET's distributions accept it.</summary>
    public Random Random => _default ??= new RandomStream(_streams.Open(Index));

    /// <summary>A 53-bit seed, for a model that brings its own generator.</summary>
    public long Seed => _streams.Seed53(Index);

    /// <summary>
    /// A positive 31-bit seed that does not repeat within a system, for generators that take no more.
    /// </summary>
    public int Seed31 => _streams.Seed31(Index);

    /// <summary>Signalled when the result is no longer wanted. A long replication should watch it.</summary>
    public CancellationToken Cancellation { get; }

    /// <summary>A stream of its own for one source of randomness, which keeps common random numbers aligned.</summary>
    /// <param name="name">The source, such as "arrivals". Asking again continues the same stream.</param>
    /// <returns>The stream.</returns>
    public Random Stream(string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        _named ??= [];
        if (!_named.TryGetValue(name, out var stream))
        {
            stream = new RandomStream(_streams.Open(Index, StreamFamily.Id(name)));
            _named[name] = stream;
        }

        return stream;
    }
}
