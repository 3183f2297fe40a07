namespace RnS.Models.Commands;

/// <summary>Why an attempt gave no value. The cause continues "the model …".</summary>
/// <param name="Cause">A sentence.</param>
/// <param name="IsRetryable">Whether a fresh process might do better with the same replication.</param>
internal sealed record AttemptFailure(string Cause, bool IsRetryable)
{
    private const int MaxQuoted = 300;

    /// <summary>Whether the process ended as it would on SIGINT or SIGTERM.</summary>
    public bool LooksInterrupted { get; init; }

    public static string Shorten(string text) => text.Length > MaxQuoted ? text[..MaxQuoted] + "…" : text;
}
