namespace RnS;

/// <summary>
/// A replication gave no usable value. It is never dropped or redrawn, as that would bias the answer.
/// </summary>
public sealed class ModelFailedException : Exception
{
    /// <summary>
    /// <paramref name="cause"/> continues "the model …", as in "returned NaN". It may have several lines.
    /// </summary>
    internal ModelFailedException(string system, long replication, string cause, Exception? inner = null)
        : base($"System '{system}', replication {replication}: the model {cause}", inner)
    {
        SystemName = system;
        Replication = replication;
        Cause = cause;
    }

    /// <summary>The system whose replication failed.</summary>
    public string SystemName { get; }

    /// <summary>The index of the replication that failed.</summary>
    public long Replication { get; }

    internal string Cause { get; }
}
