namespace RnS.Streams;

/// <summary>
/// A stream as a <see cref="Random"/>, which is what users' models and Math.NET's distributions draw from.
/// </summary>
internal sealed class RandomStream(Xoshiro generator) : Random(0)
{
    private Xoshiro _generator = generator;

    /// <summary>Moves to another stream, so that a hot loop allocates nothing.</summary>
    public RandomStream Reset(Xoshiro next)
    {
        _generator = next;
        return this;
    }

    public override double NextDouble() => _generator.NextDouble();

    public override float NextSingle() => (_generator.Next() >> 40) * (1f / (1 << 24));

    public override int Next() => Next(int.MaxValue);

    public override int Next(int maxValue) => Next(0, maxValue);

    public override int Next(int minValue, int maxValue) => (int)NextInt64(minValue, maxValue);

    public override long NextInt64() => NextInt64(long.MaxValue);

    public override long NextInt64(long maxValue) => NextInt64(0, maxValue);

    public override long NextInt64(long minValue, long maxValue)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(minValue, maxValue);
        return minValue + (long)_generator.NextBelow((ulong)(maxValue - minValue));
    }

    public override void NextBytes(byte[] buffer) => NextBytes(buffer.AsSpan());

    public override void NextBytes(Span<byte> buffer)
    {
        foreach (ref var item in buffer)
        {
            item = (byte)(_generator.Next() >> 56);
        }
    }

    protected override double Sample() => _generator.NextDouble();
}
