using System.Text.Json;
using RnS.Results;

namespace RnS.Storage;

/// <summary>A run's status as a stored document.</summary>
internal static class StoredStatus
{
    /// <summary>Null if there is none, or if it is damaged: the checkpoint can rebuild all but the history.</summary>
    public static async Task<RunStatus?> ReadStatusAsync(this IRunStore store, string run)
    {
        try
        {
            return await store.ReadAsync(run, RunDocuments.Status) is { } json
                ? JsonSerializer.Deserialize<RunStatus>(json, Json.Compact)
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public static async Task WriteStatusAsync(this IRunStore store, RunStatus status) =>
        await store.WriteAsync(
            status.Id,
            RunDocuments.Status,
            JsonSerializer.SerializeToUtf8Bytes(status, Json.Compact)
        );
}
