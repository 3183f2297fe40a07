using System.Text.Json;

namespace RnS.Testing.Clusters;

/// <summary>An <c>rns silo</c> that has joined its cluster.</summary>
/// <param name="Process">Its process, whose standard error is its log.</param>
/// <param name="Url">Its web server.</param>
/// <param name="Name">Its address, as a run's status lists it.</param>
/// <param name="Gateway">Null if it is closed.</param>
internal sealed record SiloProcess(TestProcess Process, string Url, string Name, string? Gateway)
{
    public int Id { get; } = Process.Process.Id;

    public string Log => Process.Error;

    /// <summary>Waits for a process that was started with <c>--json</c> to say where it listens.</summary>
    public static async Task<JsonElement> AnnouncementAsync(TestProcess process)
    {
        await TestProcess.UntilAsync("the server is up", () =>
            process.Output.EndsWith("\n}\n", StringComparison.Ordinal) || process.Process.HasExited
        );
        if (!process.Output.Contains("\"url\"", StringComparison.Ordinal))
        {
            var finished = await process.FinishAsync();
            throw new InvalidOperationException($"The server did not start.\n{finished.Error}");
        }

        return JsonSerializer.Deserialize<JsonElement>(process.Output);
    }

    public static async Task<SiloProcess> JoinedAsync(TestProcess process)
    {
        var endpoints = await AnnouncementAsync(process);
        var gateway = endpoints.TryGetProperty("gateway", out var open) ? open.GetString() : null;
        return new(
            process,
            endpoints.GetProperty("url").GetString()!,
            endpoints.GetProperty("silo").GetString()!,
            gateway
        );
    }
}
