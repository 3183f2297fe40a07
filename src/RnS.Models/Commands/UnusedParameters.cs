namespace RnS.Models.Commands;

/// <summary>
/// Finds the parameters in which systems differ but which the program is never told. Such systems are the same to it,
/// so a choice among them would be noise.
/// </summary>
internal static class UnusedParameters
{
    public static IReadOnlyList<string> Warnings(IReadOnlyList<SimulatedSystem> systems, string[] placeholders) =>
        [
            .. systems
                .Select(system => system.Keys)
                .Distinct()
                .SelectMany(keys => keys)
                .Except([.. placeholders, Parameter.Truth])
                .Where(name => Varies(name, systems))
                .Select(name =>
                    $"The systems differ in '{name}', but the program never gets it, so the result says nothing "
                    + $"about it. Put {{{name}}} in the command or in a template."
                ),
        ];

    private static bool Varies(string name, IReadOnlyList<SimulatedSystem> systems)
    {
        var first = systems[0].Find(name);
        return systems.Any(system => !Equals(system.Find(name), first));
    }
}
