using RnS.Engine;
using RnS.Modelling;
using RnS.Streams;

namespace RnS.Testing;

/// <summary>Studies whose models count as a user's code, and so are checked.</summary>
internal static class UsersModel
{
    /// <summary><paramref name="create"/> makes each instance, as a function of a system's number.</summary>
    public static Study Study(
        SelectionOptions options,
        int systems,
        Func<Func<int, Replication, double>> create,
        bool isDeterministic = false
    ) => new(options, Synthetic.Systems(systems), new Declared(() => new Instance(create()), isDeterministic));

    /// <summary>The same study and outputs, as a user's.</summary>
    public static Study Like(Study study) => new(study.Options, study.Systems, new Wrapped(study.Model, false));

    /// <summary>
    /// The same study with a model that never repeats a replication, as if it seeded itself from the operating system.
    /// On one thread it is still a function of the study's seed.
    /// </summary>
    public static Study SelfSeeded(Study study) => new(study.Options, study.Systems, new Wrapped(study.Model, true));

    /// <summary>A model that seeds its generator when it starts, and not in each replication.</summary>
    public static Func<int, Replication, double> SeededOnce()
    {
        var random = new Random(42);
        return (system, _) => system + Synthetic.Normal(random);
    }

    private sealed class Instance(Func<int, Replication, double> simulate) : IModel
    {
        public Outputs Simulate(SimulatedSystem system, Replication replication) =>
            simulate((int)system.Number("i"), replication);
    }

    private sealed class Declared(Func<IModel> create, bool isDeterministic) : ClassModel(create)
    {
        public override bool IsDeterministic => isDeterministic;
    }

    private sealed class Wrapped(ModelSource model, bool ignoresAddress) : ModelSource
    {
        private long _drawn;

        public override bool IsExternal => true;

        public override OutputLaw? Law(SimulatedSystem system) => model.Law(system);

        public override ISimulator CreateSimulator(SimulatorSetup setup) =>
            ignoresAddress ? new Unaddressed(this, model.CreateSimulator(setup)) : model.CreateSimulator(setup);

        private sealed class Unaddressed(Wrapped owner, ISimulator inner) : ISimulator
        {
            public void Run(
                SimulatedSystem system,
                in StreamFamily streams,
                long first,
                Span<double> values,
                CancellationToken cancellation
            )
            {
                var unused = Interlocked.Add(ref owner._drawn, values.Length) - values.Length;
                inner.Run(system, streams, unused, values, cancellation);
            }

            public void Dispose() => inner.Dispose();
        }
    }
}
