using System.Globalization;
using RnS.Modelling;
using RnS.Models.Catalog;
using RnS.Settings;
using RnS.Streams;

namespace RnS.Models.Tests;

/// <summary>Opens models and runs them as the engine would.</summary>
internal static class Simulate
{
    /// <summary>A system from text such as "family=normal mean=1".</summary>
    public static SimulatedSystem System(string parameters = "", string name = "a") =>
        new(
            name,
            [
                .. parameters
                    .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                    .Select(pair => pair.Split('='))
                    .Select(pair =>
                        (
                            pair[0],
                            double.TryParse(pair[1], CultureInfo.InvariantCulture, out var number)
                                ? number
                                : (object)pair[1]
                        )
                    ),
            ]
        );

    public static BuiltinSpec Builtin(string name, params (string, string)[] options) =>
        new(name, options.ToDictionary());

    public static ModelSource Open(this ModelSpec spec)
    {
        List<ValidationError> errors = [];
        var model = ModelCatalog.Open(spec, errors);
        Assert.Empty(errors);
        return model!;
    }

    public static ValidationError Refusal(this ModelSpec spec)
    {
        List<ValidationError> errors = [];
        Assert.Null(ModelCatalog.Open(spec, errors));
        return Assert.Single(errors);
    }

    public static StreamFamily Streams(string system = "a", bool common = false) => new(1, 0, system, common);

    public static double[] Sample(
        this ModelSource model,
        SimulatedSystem system,
        int count,
        bool common = false,
        SimulatorSetup? setup = null
    )
    {
        using var simulator = model.CreateSimulator(setup ?? new());
        return simulator.Sample(system, 0, count, common);
    }

    /// <summary>The time limit is there only so that a hang fails the test.</summary>
    public static double[] Sample(
        this ISimulator simulator,
        SimulatedSystem system,
        long first,
        int count,
        bool common = false
    )
    {
        using var hangLimit = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        var values = new double[count];
        simulator.Run(system, Streams(system.Name, common), first, values, hangLimit.Token);
        return values;
    }

    /// <summary>
    /// By the Dvoretzky–Kiefer–Wolfowitz inequality, a true sample fails this with chance at most 1e-5. With 10,000
    /// values, a probability that is off by 0.04 at one of the 39 quantiles is caught with chance 0.998.
    /// </summary>
    public static void AssertFollows(OutputLaw law, double[] sample)
    {
        var allowed = Math.Sqrt(Math.Log(2 / 1e-5) / (2 * sample.Length));
        foreach (var x in Enumerable.Range(1, 39).Select(i => law.Quantile(i / 40.0)))
        {
            Assert.Equal(law.AtMost(x), (double)sample.Count(value => value <= x) / sample.Length, allowed);
            Assert.Equal(law.Below(x), (double)sample.Count(value => value < x) / sample.Length, allowed);
        }
    }
}
