namespace RnS.Grains.Contracts;

/// <summary>RnS itself cannot go on with a run, and trying again would not help.</summary>
internal sealed class RunFaultException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>
/// A <see cref="ModelFailedException"/> that has passed between grains, which leaves only its message.
/// </summary>
internal sealed class RemoteModelException(string message) : Exception(message)
{
    public static RemoteModelException? From(string? message) => message is null ? null : new(message);
}
