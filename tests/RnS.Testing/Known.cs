using System.Globalization;
using RnS.Engine;
using RnS.Models.Distributions;

namespace RnS.Testing;

/// <summary>Studies of the built-in <c>distribution</c> model, whose laws are known. System i has index i.</summary>
internal static class Known
{
    /// <summary>
    /// Maximising, with seed 1. <paramref name="settings"/> are pairs such as <c>"regime=large allocation=equal"</c>.
    /// </summary>
    public static SelectionOptions Options(string procedure, string settings = "") =>
        new SelectionOptions { Goal = Goal.Maximize, Seed = 1 }.Using(
            procedure,
            [
                .. settings
                    .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                    .Select(pair => pair.Split('='))
                    .Select(pair => (pair[0], (object)pair[1])),
            ]
        );

    public static Study Study(SelectionOptions options, params IEnumerable<(string Name, object Value)[]> systems) =>
        new(options, Systems(systems), new DistributionModel());

    public static IEnumerable<SimulatedSystem> Systems(IEnumerable<(string Name, object Value)[]> systems) =>
        systems.Select(
            (parameters, i) => new SimulatedSystem(i.ToString("D7", CultureInfo.InvariantCulture), parameters)
        );

    /// <summary>A family whose only parameter is its mean.</summary>
    public static (string, object)[] Of(string family, double mean) => [("family", family), ("mean", mean)];

    public static (string, object)[] Normal(double mean, double sd = 1) => [.. Of("normal", mean), ("sd", sd)];

    public static (string, object)[] Pareto(double scale, double shape, double shift = 0) =>
        [("family", "pareto"), ("scale", scale), ("shape", shape), ("shift", shift)];
}
