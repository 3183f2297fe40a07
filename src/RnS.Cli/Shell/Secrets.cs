namespace RnS.Cli.Shell;

/// <summary>Secrets come only from the environment, since any user of a machine can read a process's arguments.</summary>
internal static class Secrets
{
    /// <summary>A secret made with <c>echo</c> ends in a newline, which no header could carry.</summary>
    public static string? Token =>
        Read("RNS_TOKEN")?.Trim() switch
        {
            null or "" => null,
            var token when token.All(c => c is > ' ' and <= '~') => token,
            _ => throw new InvalidInputException("RNS_TOKEN must be printable ASCII with no spaces."),
        };

    public static string? RedisPassword => Read("RNS_REDIS_PASSWORD");

    /// <summary>A variable that is empty counts as unset.</summary>
    public static string? Read(string variable) =>
        Environment.GetEnvironmentVariable(variable) is { Length: > 0 } value ? value : null;
}
