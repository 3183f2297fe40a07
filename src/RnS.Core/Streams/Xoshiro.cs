using System.Numerics;

namespace RnS.Streams;

/// <summary>Blackman and Vigna's xoshiro256++ generator. A mutable struct: pass it by reference.</summary>
internal struct Xoshiro(ulong s0, ulong s1, ulong s2, ulong s3)
{
    private const double TwoToMinus53 = 1.0 / (1UL << 53);

    private ulong _s0 = s0;
    private ulong _s1 = s1;
    private ulong _s2 = s2;
    private ulong _s3 = s3;

    public ulong Next()
    {
        var result = BitOperations.RotateLeft(_s0 + _s3, 23) + _s0;
        var shifted = _s1 << 17;
        _s2 ^= _s0;
        _s3 ^= _s1;
        _s1 ^= _s2;
        _s0 ^= _s3;
        _s2 ^= shifted;
        _s3 = BitOperations.RotateLeft(_s3, 45);
        return result;
    }

    /// <summary>Uniform on [0, 1).</summary>
    public double NextDouble() => (Next() >> 11) * TwoToMinus53;

    /// <summary>Uniform on (0, 1): safe for logarithms and inverse distribution functions.</summary>
    public double NextOpen() => ((Next() >> 11) | 1) * TwoToMinus53;

    /// <summary>Uniform on 0 to <paramref name="bound"/> − 1, without bias (Lemire's multiply and reject).</summary>
    public ulong NextBelow(ulong bound)
    {
        var high = Math.BigMul(Next(), bound, out var low);
        if (low < bound)
        {
            var threshold = (0 - bound) % bound;
            while (low < threshold)
            {
                high = Math.BigMul(Next(), bound, out low);
            }
        }

        return high;
    }
}
