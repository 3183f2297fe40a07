using RnS.Engine;
using RnS.Modelling;
using RnS.Streams;

namespace RnS.Grains.Tests;

/// <summary>
/// A model that calls <paramref name="before"/> ahead of each replication, which may wait, count or throw.
/// </summary>
internal sealed class InterceptedModel(ModelSource model, Action<SimulatedSystem, long, CancellationToken> before)
    : ModelSource
{
    public static Study Study(Study study, Action<SimulatedSystem, long, CancellationToken> before) =>
        new(study.Options, study.Systems, new InterceptedModel(study.Model, before));

    public override OutputLaw? Law(SimulatedSystem system) => model.Law(system);

    public override ISimulator CreateSimulator(SimulatorSetup setup) =>
        new Simulator(model.CreateSimulator(setup), before);

    private sealed class Simulator(ISimulator inner, Action<SimulatedSystem, long, CancellationToken> before)
        : ISimulator
    {
        public void Run(
            SimulatedSystem system,
            in StreamFamily streams,
            long first,
            Span<double> values,
            CancellationToken cancellation
        )
        {
            for (var i = 0; i < values.Length; i++)
            {
                before(system, first + i, cancellation);
                inner.Run(system, streams, first + i, values.Slice(i, 1), cancellation);
            }
        }

        public void Dispose() => inner.Dispose();
    }
}
