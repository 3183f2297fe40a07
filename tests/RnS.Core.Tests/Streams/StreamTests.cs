using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using RnS.Streams;

namespace RnS.Core.Tests.Streams;

public sealed class StreamTests
{
    [Fact]
    public void Xoshiro_gives_the_reference_implementations_output()
    {
        var generator = new Xoshiro(1, 2, 3, 4);
        ulong[] expected =
        [
            41943041,
            58720359,
            3588806011781223,
            3591011842654386,
            9228616714210784205,
            9973669472204895162,
            14011001112246962877,
            12406186145184390807,
        ];
        Assert.Equal(expected, Enumerable.Range(0, expected.Length).Select(_ => generator.Next()).ToArray());
    }

    [Fact]
    public void Philox_gives_Random123s_known_answers()
    {
        const ulong Ones = ulong.MaxValue;
        Assert.Equal(
            (0x16554d9eca36314cUL, 0xdb20fe9d672d0fdcUL, 0xd7e772cee186176bUL, 0x7e68b68aec7ba23bUL),
            Philox.Block(0, 0, 0, 0, 0, 0)
        );
        Assert.Equal(
            (0x87b092c3013fe90bUL, 0x438c3c67be8d0224UL, 0x9cc7d7c69cd777b6UL, 0xa09caebf594f0ba0UL),
            Philox.Block(Ones, Ones, Ones, Ones, Ones, Ones)
        );
    }

    /// <summary>Each row has three checks at about 4.5 standard errors: a false alarm in 50,000.</summary>
    [Theory]
    [InlineData("seed")]
    [InlineData("trial")]
    [InlineData("system")]
    [InlineData("replication")]
    [InlineData("stream")]
    public void Neighbouring_addresses_from_zero_give_unrelated_streams(string part)
    {
        const int Count = 20_000;
        long Step(string name, int i) => name == part ? i : 0;
        var firsts = Enumerable
            .Range(0, Count + 1)
            .Select(i =>
                new StreamFamily(
                    Step("seed", i),
                    Step("trial", i),
                    $"a-long-system-name-{Step("system", i)}",
                    common: false
                )
                    .Open(Step("replication", i), part == "stream" ? StreamFamily.Id($"{i}") : 0)
                    .NextDouble()
            )
            .ToArray();
        var cells = firsts
            .Chunk(2)
            .Take(Count / 2)
            .CountBy(pair => ((int)(pair[0] * 10), (int)(pair[1] * 10)))
            .ToList();

        Assert.Equal(0.5, firsts.Average(), 4.5 / Math.Sqrt(12 * Count));
        Assert.Equal(0, Correlation.Pearson(firsts[..^1], firsts[1..]), 4.5 / Math.Sqrt(Count));
        Assert.InRange(ChiSquared.CDF(99, cells.Sum(cell => Math.Pow(cell.Value - 100, 2) / 100)), 3e-6, 1 - 3e-6);
    }

    [Fact]
    public void Common_random_numbers_leave_the_system_out_of_the_address()
    {
        static ulong First(string system, bool common) => new StreamFamily(1, 0, system, common).Open(7).Next();
        Assert.Equal(First("a", common: true), First("b", common: true));
        Assert.NotEqual(First("a", common: false), First("b", common: false));
    }

    [Fact]
    public void Seeds_for_outside_generators_fit_their_bits_and_do_not_repeat()
    {
        var streams = new StreamFamily(0, 0, "a", common: false);
        var small = Enumerable.Range(0, 300_000).Select(i => streams.Seed31(i)).ToList();

        // So many random 31-bit numbers would hold about 21 repeats.
        Assert.Equal(small.Count, small.Distinct().Count());
        Assert.InRange(small.Min(), 1, int.MaxValue - 1);
        Assert.InRange(Enumerable.Range(0, 100).Max(i => streams.Seed53(i)), 1L << 52, (1L << 53) - 1);
    }

    /// <summary>Two checks at 4.5 standard errors.</summary>
    [Fact]
    public void MathNet_draws_from_a_stream()
    {
        static Random Stream() => new Replication(new(3, 0, "a", common: false), 0, default).Stream("service");
        var gamma = new Gamma(2, 0.5, Stream()).Samples().Take(20_000).ToArray();
        var dice = new int[20_000];
        new DiscreteUniform(1, 6, Stream()).Samples(dice);

        Assert.Equal(4, gamma.Average(), 4.5 * Math.Sqrt(8.0 / gamma.Length));
        Assert.Equal(3.5, dice.Average(), 4.5 * Math.Sqrt(35.0 / 12 / dice.Length));
        Assert.Equal(gamma[0], Gamma.Sample(Stream(), 2, 0.5));
    }
}
