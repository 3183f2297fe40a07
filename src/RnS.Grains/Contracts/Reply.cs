namespace RnS.Grains.Contracts;

internal enum Refusal
{
    None,
    NotFound,
    Conflict,
    Invalid,

    /// <summary>The request is under way, or this coordinator is leaving. The caller should repeat it.</summary>
    Busy,
}

/// <summary>A run's status as JSON, or why a request was refused.</summary>
[GenerateSerializer, Immutable, Alias("rns.reply")]
internal sealed record Reply(byte[]? Status, Refusal Refusal = Refusal.None, string[]? Problems = null);
