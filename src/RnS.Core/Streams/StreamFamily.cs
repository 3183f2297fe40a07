namespace RnS.Streams;

/// <summary>
/// Every stream of one system in one trial. Philox turns the address (seed, trial, replication, stream), keyed
/// by the system's name, into the state of a xoshiro generator, so no two addresses of a system share a state.
/// Stored runs depend on this mapping: it must never change.
/// </summary>
internal readonly struct StreamFamily
{
    private const uint Modulus31 = int.MaxValue;
    private static readonly ulong SeedStream = Id("\0seed");

    private readonly long _seed;
    private readonly long _trial;
    private readonly (ulong A, ulong B) _own;
    private readonly (ulong A, ulong B) _key;

    /// <summary>With <paramref name="common"/> random numbers, the system is left out of the address.</summary>
    public StreamFamily(long seed, long trial, string system, bool common)
    {
        _seed = seed;
        _trial = trial;
        IsCommon = common;
        _own = Hash(system);
        _key = common ? default : _own;
    }

    public bool IsCommon { get; }

    /// <summary>The number of a named stream. The default stream is 0.</summary>
    public static ulong Id(string name) => name.Length == 0 ? 0 : Hash(name).A;

    public Xoshiro Open(long replication, ulong stream = 0) => Open(replication, stream, _key);

    /// <summary>A stream that is this system's alone, even under common random numbers.</summary>
    public Xoshiro OpenOwn(long replication, ulong stream) => Open(replication, stream, _own);

    /// <summary>A seed for a model's own generator. It has 53 bits, so every JSON reader holds it exactly.</summary>
    public long Seed53(long replication) => (long)(Open(replication, SeedStream).Next() >> 11);

    /// <summary>
    /// A seed from 1 to 2³¹ − 2: a keyed permutation of the replication index, so it does not repeat.
    /// </summary>
    public int Seed31(long replication)
    {
        const int Rounds = 4;
        const uint OddMultiplier = 0x2C1B3C6D;

        var x = (uint)(replication % (Modulus31 - 1)) + 1;
        do
        {
            // Each round permutes the 31-bit words. Repeating the whole until the result is neither 0 nor 2³¹ − 1
            // gives a permutation of the other words (cycle walking).
            var keys = Open(-1, SeedStream);
            for (var round = 0; round < Rounds; round++)
            {
                x = ((x + (uint)keys.Next()) * OddMultiplier) & Modulus31;
                x ^= x >> 15;
            }
        } while (x is 0 or Modulus31);
        return (int)x;
    }

    private Xoshiro Open(long replication, ulong stream, (ulong A, ulong B) key)
    {
        var (s0, s1, s2, s3) = Philox.Block((ulong)replication, stream, (ulong)_trial, (ulong)_seed, key.A, key.B);
        return new Xoshiro(s0, s1, s2, s3);
    }

    /// <summary>Chains Philox over the text, sixteen UTF-16 units a block.</summary>
    private static (ulong A, ulong B) Hash(string text)
    {
        const int UnitBits = 16;
        const int UnitsPerWord = 4;
        const int UnitsPerBlock = 16;

        (ulong A, ulong B) state = ((ulong)text.Length, 1);
        Span<ulong> words = stackalloc ulong[UnitsPerBlock / UnitsPerWord];
        for (var start = 0; start < text.Length; start += UnitsPerBlock)
        {
            words.Clear();
            for (var i = 0; i < Math.Min(UnitsPerBlock, text.Length - start); i++)
            {
                words[i / UnitsPerWord] |= (ulong)text[start + i] << (UnitBits * (i % UnitsPerWord));
            }

            var (a, b, _, _) = Philox.Block(words[0], words[1], words[2], words[3], state.A, state.B);
            state = (a, b);
        }

        return state;
    }
}
