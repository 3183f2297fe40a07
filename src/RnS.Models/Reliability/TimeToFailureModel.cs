using RnS.Modelling;
using RnS.Settings;
using RnS.Streams;

namespace RnS.Models.Reliability;

/// <summary>
/// One computer works, one stands by, and one repairer mends them. The output is the time until both are down.
/// </summary>
internal sealed class TimeToFailureModel : ModelSource
{
    /// <summary>
    /// The limit on the repair rate over the failure rate, which is about the mean number of failures in a replication.
    /// </summary>
    private const double MaxRatio = 1e6;

    private static readonly Parameter RepairRate = Parameter.Positive("repair_rate");
    private static readonly Parameter FailureRate = Parameter.Positive("failure_rate") with { Default = 1 };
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

    public override IEnumerable<ValidationError> Check(SimulatedSystem system)
    {
        var errors = Parameter.Check(system, Parameters, Info.Name);
        if (errors.Length == 0 && RepairRate.Of(system) > MaxRatio * FailureRate.Of(system))
        {
            return
            [
                new(
                    RepairRate.Name,
                    "'repair_rate' must be at most a million times 'failure_rate', as every failure is simulated."
                ),
            ];
        }

        return errors;
    }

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
            var failureRate = FailureRate.Of(system);
            var repairRate = RepairRate.Of(system);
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
