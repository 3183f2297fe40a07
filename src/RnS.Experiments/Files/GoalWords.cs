namespace RnS.Experiments.Files;

/// <summary>The ways in which a user may write a goal.</summary>
internal static class GoalWords
{
    /// <summary>The same words as a JSON Schema pattern, which has no switch for letter case.</summary>
    public const string Pattern = "^[Mm]([Aa][Xx]|[Ii][Nn])([Ii][Mm][Ii][SsZz][Ee])?$";

    /// <summary>Null for anything else.</summary>
    public static Goal? Parse(string? word) =>
        word?.ToLowerInvariant() switch
        {
            "maximize" or "maximise" or "max" => Goal.Maximize,
            "minimize" or "minimise" or "min" => Goal.Minimize,
            _ => null,
        };
}
