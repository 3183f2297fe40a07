using RnS.Modelling;
using RnS.Procedures;
using RnS.Settings;
using static System.FormattableString;

namespace RnS.Models.FlowLine;

/// <summary>
/// The field's benchmark: share service rates among three stations in series, and places between two buffers.
/// </summary>
internal sealed class FlowLineModel(int rateTotal = 20, int bufferTotal = 20) : ModelSource
{
    private static readonly Setting RateTotal = new(
        "rate_total",
        SettingKind.Integer,
        "The sum of the three service rates."
    )
    {
        Default = "20",
        Min = 3,
        Max = Problem.MaxSystems,
    };

    private static readonly Setting BufferTotal = new(
        "buffer_total",
        SettingKind.Integer,
        "The sum of the two capacities."
    )
    {
        Default = "20",
        Min = 2,
        Max = Problem.MaxSystems,
    };

    private static readonly Parameter[] Parameters =
    [
        Parameter.Positive("r1"),
        Parameter.Positive("r2"),
        Parameter.Positive("r3"),
        new("b2", 1) { IsWhole = true },
        new("b3", 1) { IsWhole = true },
    ];

    public static BuiltinInfo Info { get; } =
        new(
            "flow-line",
            "The throughput of three stations in series. It supplies every design with the given totals.",
            [RateTotal, BufferTotal],
            Create
        )
        {
            Parameters = [.. Parameters.Select(parameter => parameter.Name)],
            Check = CheckCount,
        };

    private decimal Count => (rateTotal - 1m) * (rateTotal - 2) / 2 * (bufferTotal - 1);

    public override ISimulator CreateSimulator(SimulatorSetup setup) => new FlowLineSimulator();

    public override IEnumerable<ValidationError> Check(SimulatedSystem system) =>
        Parameter.Check(system, Parameters, Info.Name);

    public override IReadOnlyList<SimulatedSystem> OwnSystems()
    {
        var keys = Array.ConvertAll(Parameters, parameter => parameter.Name);

        // Each number is boxed once and shared, as there may be millions of systems.
        var boxes = Enumerable
            .Range(0, Math.Max(rateTotal, bufferTotal))
            .Select(number => (object)(long)number)
            .ToArray();
        var systems = new List<SimulatedSystem>((int)Count);
        for (var r1 = 1; r1 < rateTotal - 1; r1++)
        {
            for (var r2 = 1; r1 + r2 < rateTotal; r2++)
            {
                for (var b2 = 1; b2 < bufferTotal; b2++)
                {
                    var r3 = rateTotal - r1 - r2;
                    var b3 = bufferTotal - b2;
                    systems.Add(
                        new($"{r1}-{r2}-{r3}-{b2}-{b3}", keys, [boxes[r1], boxes[r2], boxes[r3], boxes[b2], boxes[b3]])
                    );
                }
            }
        }

        return systems;
    }

    private static IEnumerable<ValidationError> CheckCount(IReadOnlyDictionary<string, string> options)
    {
        var count = Create(options).Count;
        if (count > Problem.MaxSystems)
        {
            yield return new(
                "model.rate_total",
                Invariant(
                    $"'rate_total' and 'buffer_total' give {count:N0} systems; the limit is {Problem.MaxSystems:N0}."
                )
            );
        }
    }

    private static FlowLineModel Create(IReadOnlyDictionary<string, string> options) =>
        new((int)RateTotal.Number(options)!, (int)BufferTotal.Number(options)!);
}
