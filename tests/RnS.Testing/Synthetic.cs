using RnS.Engine;
using RnS.Modelling;
using RnS.Streams;

namespace RnS.Testing;

/// <summary>
/// A model given as a function of the system's number and its stream, for selections against known truth.
/// </summary>
internal sealed class Synthetic(Func<int, Random, double> draw) : ModelSource
{
    /// <summary>Systems named so that system i has index i in the study.</summary>
    public static SimulatedSystem[] Systems(int count) =>
        [.. Enumerable.Range(0, count).Select(i => new SimulatedSystem($"s{i:D7}", ("i", i)))];

    public static Study Study(SelectionOptions options, int systems, Func<int, Random, double> draw) =>
        new(options, Systems(systems), new Synthetic(draw));

    public static double Normal(Random random) => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);

    public override ISimulator CreateSimulator(SimulatorSetup setup) => new Simulator(draw);

    private sealed class Simulator(Func<int, Random, double> draw) : ISimulator
    {
        private readonly RandomStream _random = new(default);

        public void Run(
            SimulatedSystem system,
            in StreamFamily streams,
            long first,
            Span<double> values,
            CancellationToken cancellation
        )
        {
            var index = (int)(long)system.Values[0];
            for (var i = 0; i < values.Length; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                values[i] = draw(index, _random.Reset(streams.Open(first + i)));
            }
        }

        public void Dispose() { }
    }
}
