namespace RnS.Reports.Analysis;

/// <summary>True and false as programs and the common editions of Excel write them.</summary>
internal static class Booleans
{
    private static readonly HashSet<string> True = new(
        ["true", "yes", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "истина"],
        StringComparer.OrdinalIgnoreCase
    );
    private static readonly HashSet<string> False = new(
        ["false", "no", "falsch", "faux", "falso", "onwaar", "ложь"],
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>1 for true, 0 for false and null for any other text.</summary>
    public static double? Read(string cell)
    {
        if (True.Contains(cell))
        {
            return 1;
        }

        return False.Contains(cell) ? 0 : null;
    }
}
