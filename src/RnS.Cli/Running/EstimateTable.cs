using RnS.Cli.Shell;

namespace RnS.Cli.Running;

internal static class EstimateTable
{
    /// <summary>A table of systems, of which the first <paramref name="picked"/> are marked.</summary>
    public static string Draw(IEnumerable<SystemEstimate> systems, string measure, double? delta, int picked) =>
        Terminal.Table([
            ["", "system", measure, "sd", "replications"],
            .. systems.Select(
                (system, place) =>
                    new[]
                    {
                        place < picked ? "*" : "",
                        system.Name,
                        Words.Value(system.Estimate, delta),
                        Words.Value(system.Sd, null),
                        $"{system.N:N0}",
                    }
            ),
        ]);
}
