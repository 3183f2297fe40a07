namespace RnS.Streams;

/// <summary>Philox4x64-10 of Salmon, Moraes, Dror and Shaw: for each key, a permutation of 256-bit counters.</summary>
internal static class Philox
{
    public static (ulong, ulong, ulong, ulong) Block(ulong c0, ulong c1, ulong c2, ulong c3, ulong key0, ulong key1)
    {
        for (var round = 0; round < 10; round++)
        {
            var high0 = Math.BigMul(0xD2E7470EE14C6C93UL, c0, out var low0);
            var high1 = Math.BigMul(0xCA5A826395121157UL, c2, out var low1);
            (c0, c1, c2, c3) = (high1 ^ c1 ^ key0, low1, high0 ^ c3 ^ key1, low0);
            key0 += 0x9E3779B97F4A7C15UL;
            key1 += 0xBB67AE8584CAA73BUL;
        }

        return (c0, c1, c2, c3);
    }
}
