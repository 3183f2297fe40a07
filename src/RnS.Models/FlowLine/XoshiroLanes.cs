using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RnS.Streams;

namespace RnS.Models.FlowLine;

/// <summary>
/// Four generators side by side, each Blackman and Vigna's xoshiro256+. Only operations that IEEE 754 defines exactly
/// are used, so the bits are the same where the runtime falls back to 128-bit vectors or to scalars.
/// </summary>
internal struct XoshiroLanes
{
    public const int Count = 4;

    /// <summary>The bit patterns of the doubles 1, √½ and 2⁵², and the mask of a double's fraction.</summary>
    private const ulong One = 0x3FF0000000000000,
        RootHalf = 0x3FE6A09E667F3BCD,
        TwoTo52 = 0x4330000000000000,
        Fraction = (1UL << 52) - 1;

    private const int ExponentBias = 1023;
    private const double Ln2 = 0.6931471805599453;

    private Vector256<ulong> _s0;
    private Vector256<ulong> _s1;
    private Vector256<ulong> _s2;
    private Vector256<ulong> _s3;

    /// <summary>Lane i starts from the first four words of the replication's stream i.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static XoshiroLanes Open(in StreamFamily streams, long replication)
    {
        Span<ulong> words = stackalloc ulong[4 * Count];
        for (var lane = 0; lane < Count; lane++)
        {
            var stream = streams.Open(replication, (ulong)lane);
            for (var word = lane; word < words.Length; word += Count)
            {
                words[word] = stream.Next();
            }
        }

        return new()
        {
            _s0 = Vector256.Create<ulong>(words),
            _s1 = Vector256.Create<ulong>(words[Count..]),
            _s2 = Vector256.Create<ulong>(words[(2 * Count)..]),
            _s3 = Vector256.Create<ulong>(words[(3 * Count)..]),
        };
    }

    /// <summary>
    /// The logarithm of positive normal numbers. With x = 2ᵏm and m in [√½, √2), it is k ln 2 + 2 artanh s, where
    /// s = (m − 1)/(m + 1). The series has fdlibm's minimax coefficients, and its first term 2s is taken as f − sf with
    /// f = m − 1, which is exact, so that the rounding of s touches only a correction.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Log(Vector256<double> x)
    {
        var bits = x.AsUInt64() + Vector256.Create(One - RootHalf);
        var k =
            ((bits >>> 52) | Vector256.Create(TwoTo52)).AsDouble()
            - Vector256.Create((double)((1L << 52) + ExponentBias));
        var m = ((bits & Vector256.Create(Fraction)) + Vector256.Create(RootHalf)).AsDouble();
        var f = m - Vector256.Create(1.0);
        var s = f / (m + Vector256.Create(1.0));
        var z = s * s;
        var z2 = z * z;
        var low =
            f
            - (z * 0.6666666666666735130)
            - (z2 * ((z * 0.2857142874366239149) + Vector256.Create(0.3999999999940941908)));
        var high =
            (z * 0.1818357216161805012)
            + Vector256.Create(0.2222219843214978396)
            + (z2 * ((z * 0.1479819860511658591) + Vector256.Create(0.1531383769920937332)));
        return (k * Ln2) + (f - (s * (low - (z2 * z2 * high))));
    }

    /// <summary>Uniform on (0, 1], from the top 52 bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> NextUniform()
    {
        var result = _s0 + _s3;
        var shifted = _s1 << 17;
        _s2 ^= _s0;
        _s3 ^= _s1;
        _s1 ^= _s2;
        _s0 ^= _s3;
        _s2 ^= shifted;
        _s3 = (_s3 << 45) | (_s3 >>> 19);
        return Vector256.Create(2.0) - ((result >>> 12) | Vector256.Create(One)).AsDouble();
    }
}
