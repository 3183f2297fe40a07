namespace RnS.Testing.Reproductions;

/// <summary>
/// Published figures that RnS computes again. Every subclass in this assembly is found and listed by its name.
/// </summary>
internal abstract class Reproduction(string name, string source)
{
    public static IReadOnlyList<Reproduction> All { get; } =
    [
        .. typeof(Reproduction)
            .Assembly.GetTypes()
            .Where(type => !type.IsAbstract && type.IsSubclassOf(typeof(Reproduction)))
            .Select(type => (Reproduction)Activator.CreateInstance(type)!)
            .OrderBy(reproduction => reproduction.Name, StringComparer.Ordinal),
    ];

    public string Name => name;

    /// <summary>The paper and the place in it.</summary>
    public string Source => source;

    /// <summary>
    /// The <paramref name="quick"/> form is for the tests: fewer rows or trials, and a few seconds at most.
    /// </summary>
    public abstract IEnumerable<Figure> Figures(bool quick);
}
