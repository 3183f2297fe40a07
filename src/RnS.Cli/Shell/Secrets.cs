namespace RnS.Cli.Shell;

/// <summary>
/// Secrets come only from the environment, since any user of a machine can read a process's arguments.
/// </summary>
internal static class Secrets
{
    /// <summary>
    /// The API's token. It is trimmed, because a secret made with <c>echo</c> ends in a newline, which no header could
    /// carry.
    /// </summary>
    public static string? Token
    {
        get
        {
            var token = Read("RNS_TOKEN")?.Trim();
            if (string.IsNullOrEmpty(token))
            {
                return null;
            }

            if (token.Any(c => c is <= ' ' or > '~'))
            {
                throw new InvalidInputException("RNS_TOKEN must be printable ASCII with no spaces.");
            }

            return token;
        }
    }

    public static string? RedisPassword => Read("RNS_REDIS_PASSWORD");

    /// <summary>A variable that is empty counts as unset.</summary>
    public static string? Read(string variable) =>
        Environment.GetEnvironmentVariable(variable) is { Length: > 0 } value ? value : null;
}
