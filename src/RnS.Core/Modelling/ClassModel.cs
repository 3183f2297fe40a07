using RnS.Streams;

namespace RnS.Modelling;

/// <summary>A user's <see cref="IModel"/>, one instance for each simulator.</summary>
internal class ClassModel(Func<IModel> create) : ModelSource
{
    public override bool IsExternal => true;

    public override ISimulator CreateSimulator(SimulatorSetup setup) => new Simulator(create, setup.Output);

    private sealed class Simulator(Func<IModel> create, string? output) : ISimulator
    {
        private IModel? _model;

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
                cancellation.ThrowIfCancellationRequested();
                Outputs outputs;
                try
                {
                    _model ??= create();
                    outputs = _model.Simulate(system, new Replication(streams, first + i, cancellation));
                }
                catch (Exception error)
                {
                    cancellation.ThrowIfCancellationRequested();
                    throw new ModelFailedException(
                        system.Name,
                        first + i,
                        $"threw {error.GetType().Name}: {error.Message}",
                        error
                    );
                }

                if (outputs.Choose(output, out var problem) is not { } value)
                {
                    throw new ModelFailedException(system.Name, first + i, problem!);
                }

                values[i] = value;
            }
        }

        public void Dispose() => (_model as IDisposable)?.Dispose();
    }
}
