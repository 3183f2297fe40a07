namespace RnS.Streams;

/// <summary>Philox4x64-10 of Salmon, Moraes, Dror and Shaw: for each key, a permutation of 256-bit counters.</summary>
internal static class Philox
{
    private const int Rounds = 10;
    private const ulong Multiplier0 = 0xD2E7470EE14C6C93UL;
    private const ulong Multiplier1 = 0xCA5A826395121157UL;
    private const ulong KeyStep0 = 0x9E3779B97F4A7C15UL;
    private const ulong KeyStep1 = 0xBB67AE8584CAA73BUL;

    public static (ulong, ulong, ulong, ulong) Block(ulong c0, ulong c1, ulong c2, ulong c3, ulong key0, ulong key1)
    {
        for (var round = 0; round < Rounds; round++)
        {
            var high0 = Math.BigMul(Multiplier0, c0, out var low0);
            var high1 = Math.BigMul(Multiplier1, c2, out var low1);
            c0 = high1 ^ c1 ^ key0;
            c1 = low1;
            c2 = high0 ^ c3 ^ key1;
            c3 = low0;
            key0 += KeyStep0;
            key1 += KeyStep1;
        }

        return (c0, c1, c2, c3);
    }
}
