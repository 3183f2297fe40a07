namespace RnS.Settings;

/// <summary>Limits on input that hold whatever the procedure.</summary>
internal static class Limits
{
    public const int MaxSystems = 5_000_000;
}
