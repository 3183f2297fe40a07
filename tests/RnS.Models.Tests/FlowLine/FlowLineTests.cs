using System.Runtime.Intrinsics;
using CsCheck;
using RnS.Modelling;
using RnS.Models.FlowLine;
using RnS.Statistics;

namespace RnS.Models.Tests.FlowLine;

public sealed class FlowLineTests
{
    private static readonly ModelSource Model = Simulate.Builtin("flow-line").Open();

    [Fact]
    public void The_logarithm_is_within_two_units_in_the_last_place()
    {
        var stream = Simulate.Streams().Open(0);
        double[] edges =
        [
            1,
            Math.BitDecrement(1),
            0.5,
            Math.Sqrt(0.5),
            Math.BitDecrement(Math.Sqrt(0.5)),
            Math.ScaleB(1, -52),
        ];
        foreach (
            var x in Enumerable
                .Range(0, 500_000)
                .Select(i => Math.ScaleB(stream.NextOpen(), i % 2 == 0 ? 0 : -(i % 53)))
                .Concat(edges)
        )
        {
            var exact = -Math.Log(x);
            Assert.Equal(exact, -XoshiroLanes.Log(Vector256.Create(x))[0], 2 * (Math.BitIncrement(exact) - exact));
        }
    }

    [Fact]
    public void Outputs_are_those_of_a_plain_scalar_simulation_on_the_same_numbers()
    {
        using var simulator = Model.CreateSimulator(new());
        var capacity = Gen.OneOf(Gen.Int[1, 20], Gen.Int[2040, 2060], Gen.Const(int.MaxValue));
        Gen.Select(Gen.Int[1, 20].Array[3], capacity, capacity, Gen.Long[0, 1L << 40])
            .Check(
                drawn =>
                {
                    var (rates, b2, b3, replication) = drawn;
                    Assert.Equal(
                        Plain(rates, b2, b3, replication),
                        simulator.Sample(Design($"{rates[0]}-{rates[1]}-{rates[2]}-{b2}-{b3}", "a"), replication, 1)[0],
                        1e-8
                    );
                },
                cases: 200
            );
    }

    [Fact]
    public void A_value_does_not_depend_on_its_batch_or_on_earlier_systems()
    {
        using var simulator = Model.CreateSimulator(new());
        simulator.Sample(Design("1-1-18-19-1"), 0, 3);
        Assert.Equal(
            Model.Sample(Design("6-7-7-12-8"), 9).Reverse(),
            Enumerable.Range(0, 9).Select(i => simulator.Sample(Design("6-7-7-12-8"), 8 - i, 1)[0])
        );
    }

    /// <summary>
    /// The tolerances are four standard errors and the rounding of the published figures. A false alarm has chance
    /// about 1e-4, and a mean that is off by 0.5% is caught with chance above 0.999.
    /// </summary>
    [Fact]
    public void The_best_design_has_the_published_mean_and_spread()
    {
        var summary = Summary.Of(Model.Sample(Design("6-7-7-12-8"), 40_000));
        Assert.Equal(5.864, summary.Mean, 0.015);
        Assert.Equal(0.72, summary.Sd, 0.017);
    }

    /// <summary>
    /// The tolerance is 4.5 standard errors: a false alarm has chance 7e-6 for each design, and a bias of 7 standard
    /// errors (about 1%) is caught with chance 0.99.
    /// </summary>
    [Theory]
    [InlineData("6-7-7-12-8")]
    [InlineData("7-7-6-1-1")]
    [InlineData("12-5-3-2-1")]
    [InlineData("5-9-6-1-19")]
    public void The_mean_time_between_departures_is_that_of_the_Markov_chain(string design)
    {
        var times = Summary.Of(Array.ConvertAll(Model.Sample(Design(design), 10_000), value => 1 / value));
        Assert.Equal(1 / FlowLineTruth.Throughput(design), times.Mean, 4.5 * times.Sd / Math.Sqrt(times.N));
    }

    [Theory]
    [InlineData("1-1-18-6-14", 0.875000)]
    [InlineData("2-4-14-7-13", 1.996086)]
    [InlineData("6-5-9-10-10", 4.872667)]
    [InlineData("12-5-3-13-7", 2.979639)]
    [InlineData("6-7-7-12-8", 5.776122)]
    [InlineData("7-7-6-8-12", 5.776122)]
    [InlineData("16-17-17-29-21", 15.697585)]
    [InlineData("42-43-43-74-54", 41.658243)]
    public void The_Markov_chain_matches_independently_computed_throughputs(string design, double throughput) =>
        Assert.Equal(throughput, FlowLineTruth.Throughput(design), 6e-7);

    [Theory]
    [InlineData(3, 2, 1)]
    [InlineData(20, 20, 3249)]
    [InlineData(50, 50, 57_624)]
    public void The_model_supplies_every_design_once(int rates, int places, int count)
    {
        var systems = Simulate
            .Builtin("flow-line", ("rate_total", $"{rates}"), ("buffer_total", $"{places}"))
            .Open()
            .OwnSystems()!;
        Assert.Equal((count, count), (systems.Count, systems.DistinctBy(system => system.Name).Count()));
        Assert.All(systems, system =>
        {
            Assert.Empty(Model.Check(system));
            Assert.Equal(string.Join('-', system.Values), system.Name);
            Assert.Equal(
                (rates, places),
                (
                    system.Number("r1") + system.Number("r2") + system.Number("r3"),
                    system.Number("b2") + system.Number("b3")
                )
            );
        });
    }

    [Fact]
    public void Too_many_designs_are_counted_and_refused() =>
        Assert.Contains(
            "the limit is 5,000,000",
            Simulate.Builtin("flow-line", ("rate_total", "5000000"), ("buffer_total", "5000000")).Refusal().Message
        );

    [Fact]
    public void A_users_design_is_checked() =>
        Assert.Equal(
            ["r4", "r2", "r3", "b2", "b3"],
            Model.Check(Simulate.System("r1=1.5 r2=0 r4=1 b2=0 b3=2.5")).Select(error => error.Key)
        );

    private static SimulatedSystem Design(string design, string? name = null) =>
        Simulate.System(
            string.Join(' ', design.Split('-').Zip(["r1", "r2", "r3", "b2", "b3"], (value, key) => $"{key}={value}")),
            name ?? design
        );

    /// <summary>
    /// The recurrence as it is published, on scalar xoshiro256+ generators and the library's logarithm.
    /// </summary>
    private static double Plain(int[] rates, int b2, int b3, long replication)
    {
        var lanes = Enumerable
            .Range(0, 4)
            .Select(lane => Simulate.Streams().Open(replication, (ulong)lane))
            .Select(stream => new[] { stream.Next(), stream.Next(), stream.Next(), stream.Next() })
            .ToArray();
        double Service(int job, int station)
        {
            var s = lanes[(job - 1) % 4];
            var word = s[0] + s[3];
            ulong[] next =
            [
                s[0] ^ s[3] ^ s[1],
                s[1] ^ s[2] ^ s[0],
                s[2] ^ s[0] ^ (s[1] << 17),
                ulong.RotateLeft(s[3] ^ s[1], 45),
            ];
            next.CopyTo(s, 0);
            return -Math.Log(1 - Math.ScaleB(word >> 12, -52)) / rates[station];
        }

        double[] d1 = new double[2051],
            d2 = new double[2051],
            d3 = new double[2051];
        for (var n = 1; n <= 2050; n++)
        {
            d1[n] = Math.Max(d1[n - 1] + Service(n, 0), d2[Math.Max(0, n - b2)]);
            d2[n] = Math.Max(Math.Max(d1[n], d2[n - 1]) + Service(n, 1), d3[Math.Max(0, n - b3)]);
            d3[n] = Math.Max(d2[n], d3[n - 1]) + Service(n, 2);
        }

        return 50 / (d3[2050] - d3[2000]);
    }
}
