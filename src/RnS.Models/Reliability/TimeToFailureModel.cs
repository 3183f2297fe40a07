using RnS.Modelling;
using RnS.Settings;
using RnS.Streams;

namespace RnS.Models.Reliability;

/// <summary>One computer works, one stands by, and one repairer mends them. The output is the time until both are down.</summary>
internal sealed class TimeToFailureModel : ModelSource
{
    /// <summary>A replication simulates about this many failures at most, on average.</summary>
    private const double MaxRatio = 1e6;

    private static readonly Parameter RepairRate = Parameter.Positive("repair_rate"),
        FailureRate = Parameter.Positive("failure_rate") with { Default = 1 };
    private static readonly Parameter[] Parameters = [RepairRate, FailureRate];

    public static BuiltinInfo Info { get; } =
        new(
            "time-to-failure",
            "The time until a computer and its standby are both down.",
            [],
            _ => new TimeToFailureModel()
        )
        {
            Parameters = [.. Parameters.Select(parameter => parameter.Name)],
        };

    public override ISimulator CreateSimulator(SimulatorSetup setup) => new Simulator();

    public override IEnumerable<ValidationError> Check(SimulatedSystem system) =>
        Parameter.Check(system, Parameters, Info.Name) switch
        {
            [] when RepairRate.Of(system) > MaxRatio * FailureRate.Of(system) =>
            [
                new(
                    RepairRate.Name,
                    "'repair_rate' must be at most a million times 'failure_rate', as every failure is simulated."
                ),
            ],
            var flaws => flaws,
        };

    public override OutputLaw? Law(SimulatedSystem system) =>
        Check(system).Any() ? null : new TimeToFailureLaw(FailureRate.Of(system), RepairRate.Of(system));

    private sealed class Simulator : ISimulator
    {
        public void Run(
            SimulatedSystem system,
            in StreamFamily streams,
            long first,
            Span<double> values,
            CancellationToken cancellation
        )
        {
            var (failureRate, repairRate) = (FailureRate.Of(system), RepairRate.Of(system));
            for (var i = 0; i < values.Length; i++)
            {
                cancellation.ThrowIfCancellationRequested();

                // Every failure draws one life and one repair, which keeps common random numbers aligned.
                var stream = streams.Open(first + i);
                double life,
                    repair,
                    clock = Wait(ref stream, failureRate);
                do
                {
                    life = Wait(ref stream, failureRate);
                    repair = Wait(ref stream, repairRate);
                    clock += life;
                } while (repair < life);
                values[i] = clock;
            }
        }

        public void Dispose() { }

        private static double Wait(ref Xoshiro stream, double rate) => -Math.Log(stream.NextOpen()) / rate;
    }
}
