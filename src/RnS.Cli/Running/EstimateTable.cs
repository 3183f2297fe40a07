using RnS.Cli.Shell;
using RnS.Results;

namespace RnS.Cli.Running;

internal static class EstimateTable
{
    /// <summary>A table of systems, of which the first <paramref name="picked"/> are marked.</summary>
    public static string Draw(IEnumerable<SystemEstimate> systems, string measure, double? delta, int picked)
    {
        var shown = systems.ToList();
        var names = new DisplayNames(shown.Select(system => system.Name));
        string[] Row(SystemEstimate system, int place) =>
            [
                place < picked ? "*" : "",
                names[system.Name],
                Words.Value(system.Estimate, delta),
                Words.Value(system.Sd, null),
                $"{system.N:N0}",
            ];

        string[] header = ["", "system", measure, "sd", "replications"];
        return Terminal.Table([header, .. shown.Select(Row)]);
    }
}
