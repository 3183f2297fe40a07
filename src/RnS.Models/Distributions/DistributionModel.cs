using MathNet.Numerics.Distributions;
using RnS.Modelling;
using RnS.Settings;
using RnS.Streams;

namespace RnS.Models.Distributions;

/// <summary>Each system's output is one draw from a named distribution, so the true values are known.</summary>
internal sealed class DistributionModel(double correlation = 1) : ModelSource
{
    private static readonly Setting Correlation = new(
        "correlation",
        SettingKind.Number,
        "Under crn, the correlation of the Gaussian copula that joins the systems."
    )
    {
        Default = "1",
        Min = 0,
        Max = 1,
    };

    public static BuiltinInfo Info { get; } =
        new(
            "distribution",
            "Draws from each system's own distribution, whose true values are known.",
            [Correlation],
            options => new DistributionModel(Correlation.Number(options)!.Value)
        )
        {
            Parameters = [.. Family.ParameterNames],
        };

    public override ISimulator CreateSimulator(SimulatorSetup setup) =>
        new Simulator(Math.Sqrt(correlation), Math.Sqrt(1 - correlation));

    public override IEnumerable<ValidationError> Check(SimulatedSystem system) => Family.Check(system);

    public override OutputLaw? Law(SimulatedSystem system) =>
        Family.Check(system).Length == 0 ? Family.LawOf(system) : null;

    /// <summary>
    /// Under common random numbers, a system's normal score is √ρ times a shared one plus √(1 − ρ) times its own.
    /// </summary>
    private sealed class Simulator(double sharedWeight, double ownWeight) : ISimulator
    {
        private const ulong OwnStream = 1;

        private SimulatedSystem? _system;
        private Marginal? _law;

        public void Run(
            SimulatedSystem system,
            in StreamFamily streams,
            long first,
            Span<double> values,
            CancellationToken cancellation
        )
        {
            cancellation.ThrowIfCancellationRequested();
            if (system != _system)
            {
                _law = Family.LawOf(system);
                _system = system;
            }

            for (var i = 0; i < values.Length; i++)
            {
                var stream = streams.Open(first + i);
                values[i] = streams.IsCommon
                    ? _law!.FromNormal(
                        (sharedWeight * Score(stream)) + (ownWeight * Score(streams.OpenOwn(first + i, OwnStream)))
                    )
                    : _law!.Draw(ref stream);
            }
        }

        public void Dispose() { }

        private static double Score(Xoshiro stream) => Normal.InvCDF(0, 1, stream.NextOpen());
    }
}
