using RnS.Modelling;
using RnS.Models.Distributions;
using RnS.Streams;

namespace RnS.Testing;

/// <summary>
/// Systems with uniform outputs in (0, 2), which suit every procedure: they are bounded, positive and of known law. The
/// outputs are then multiplied by <see cref="Scale"/>, which may be negative, and moved by <see cref="Offset"/>.
/// </summary>
internal sealed record Scene(double[] Means, double[] HalfWidths)
{
    /// <summary>Close enough to take several rounds.</summary>
    public static Scene Close { get; } = new([1.2, 1.3, 0.9, 1.1, 0.6], [0.5, 0.6, 0.4, 0.55, 0.5]);

    /// <summary>System 1 is the best and system 3 the second. No output of another system can beat theirs.</summary>
    public static Scene Clear { get; } = new([0.25, 1.65, 0.3, 1, 0.35], [0.2, 0.3, 0.25, 0.3, 0.3]);

    public double Scale { get; init; } = 1;

    public double Offset { get; init; }

    public (double Low, double High) Range => (Offset + Math.Min(0, 2 * Scale), Offset + Math.Max(0, 2 * Scale));

    /// <summary>The largest E X² of any system, with no offset.</summary>
    public double SecondMoment =>
        Scale * Scale * Means.Zip(HalfWidths, (mean, half) => (mean * mean) + (half * half / 3)).Max();

    public IEnumerable<SimulatedSystem> Systems =>
        Known.Systems(
            Means.Zip(HalfWidths, (mean, half) =>
                new (string, object)[] { ("family", "uniform"), ("min", mean - half), ("max", mean + half) }
            )
        );

    public ModelSource Model => new Affine(this);

    private sealed class Affine(Scene scene) : ModelSource
    {
        private readonly DistributionModel _inner = new(correlation: 0.5);

        public override ISimulator CreateSimulator(SimulatorSetup setup) =>
            new Simulator(scene, _inner.CreateSimulator(setup));

        public override OutputLaw Law(SimulatedSystem system) => new AffineLaw(scene, _inner.Law(system)!);
    }

    private sealed class Simulator(Scene scene, ISimulator inner) : ISimulator
    {
        public void Run(
            SimulatedSystem system,
            in StreamFamily streams,
            long first,
            Span<double> values,
            CancellationToken cancellation
        )
        {
            inner.Run(system, streams, first, values, cancellation);
            foreach (ref var value in values)
            {
                value = scene.Offset + (scene.Scale * value);
            }
        }

        public void Dispose() => inner.Dispose();
    }

    private sealed class AffineLaw(Scene scene, OutputLaw inner) : OutputLaw
    {
        public override double Mean => scene.Offset + (scene.Scale * inner.Mean);

        public override double Variance => scene.Scale * scene.Scale * inner.Variance;

        public override double AtMost(double x) =>
            scene.Scale > 0
                ? inner.AtMost((x - scene.Offset) / scene.Scale)
                : 1 - inner.Below((x - scene.Offset) / scene.Scale);

        public override double Quantile(double p) =>
            scene.Offset + (scene.Scale * inner.Quantile(scene.Scale > 0 ? p : 1 - p));

        public override double LogMgf(double theta) => (theta * scene.Offset) + inner.LogMgf(theta * scene.Scale);
    }
}
