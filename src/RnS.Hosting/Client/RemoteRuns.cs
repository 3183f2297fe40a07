using System.Buffers.Binary;
using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json;
using RnS.Experiments.Files;
using RnS.Hosting.Http;
using RnS.Results;
using RnS.Storage;

namespace RnS.Hosting.Client;

/// <summary>
/// A cluster's runs, through its HTTP API. <paramref name="abandon"/> ends any call, and any wait for the cluster to
/// return.
/// </summary>
internal sealed class RemoteRuns(ServerLink link, CancellationToken abandon) : IRunService
{
    /// <summary>
    /// How long to wait for an event before trying another server. A live one sends several a second, so this is much
    /// shorter than the timeout of a call.
    /// </summary>
    private static readonly TimeSpan EventTimeout = TimeSpan.FromSeconds(15);

    public Task<RunStatus> SubmitAsync(string run, Experiment experiment) => SubmitAsync(run, experiment.Resolved);

    public Task<RunStatus> SubmitAsync(string run, string experiment) => CallAsync(HttpMethod.Put, run, "", experiment);

    public async Task<IReadOnlyList<RunStatus>> ListAsync() =>
        Parse<RunList>(await link.CallAsync(HttpMethod.Get, "", null, abandon)).Runs;

    public Task<RunStatus> StatusAsync(string run) => CallAsync(HttpMethod.Get, run, "", null);

    public Task<RunStatus> CancelAsync(string run) => CallAsync(HttpMethod.Post, run, "/cancel", null);

    public Task<RunStatus> ResumeAsync(string run, Overrides changes) =>
        CallAsync(HttpMethod.Post, run, "/resume", JsonSerializer.Serialize(ResumeRequest.From(changes), Json.Compact));

    /// <summary>
    /// The status call reports an unknown run. After it a 404 is no error, since it means that a repeated request found
    /// the run deleted by the first.
    /// </summary>
    public async Task DeleteAsync(string run)
    {
        await StatusAsync(run);
        await link.CallAsync(HttpMethod.Delete, Route(run), null, abandon);
    }

    public Task<byte[]?> ReadAsync(string run, string document) =>
        link.CallAsync(HttpMethod.Get, $"{Route(run)}/documents/{document}", null, abandon);

    /// <summary>Yields statuses, through any outage, and ends with the first that is not running.</summary>
    public async IAsyncEnumerable<RunStatus> WatchAsync(
        string run,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, abandon);
        while (true)
        {
            await using var events = EventsAsync(run, either.Token).GetAsyncEnumerator(either.Token);
            while (await NextAsync(events, either.Token) is { } status)
            {
                yield return status;
                if (status.State != RunState.Running)
                {
                    yield break;
                }
            }
        }
    }

    /// <summary>Copies all that is stored of an ended run.</summary>
    public async Task CopyAsync(RunStatus ended, IRunStore target, string targetRun)
    {
        await CopyCheckpointAsync(ended.Id, target, targetRun);

        // Either the procedure keeps samples for every system, or for none.
        for (var system = 0; system < ended.Systems; system++)
        {
            var bytes = await GetAsync(ended.Id, FormattableString.Invariant($"/samples/{system}"));
            if (bytes.Length > 0)
            {
                await target.WriteSamplesAsync(targetRun, system, 0, MemoryMarshal.Cast<byte, double>(bytes).ToArray());
            }
            else if (system == 0)
            {
                break;
            }
        }

        await CopyDocumentsAsync(ended.Id, target, targetRun);
    }

    /// <summary>Copies a run's documents. The status goes last, as it marks the copy complete.</summary>
    public async Task CopyDocumentsAsync(string run, IRunStore target, string targetRun)
    {
        foreach (var document in RunDocuments.All.OrderBy(name => name == RunDocuments.Status))
        {
            var content = await ReadAsync(run, document);
            if (content is null)
            {
                await target.RemoveAsync(targetRun, document);
            }
            else
            {
                await target.WriteAsync(targetRun, document, content);
            }
        }
    }

    private static string Route(string run) => $"/{RunIds.Check(run)}";

    private static T Parse<T>(ReadOnlySpan<byte> json)
    {
        try
        {
            if (JsonSerializer.Deserialize<T>(json, Json.Compact) is { } answer)
            {
                return answer;
            }
        }
        catch (JsonException)
        {
            // This is reported below, as a null answer is.
        }

        throw new ServerException("The server did not answer as this version of RnS would. Check --server.");
    }

    private async Task<RunStatus> CallAsync(HttpMethod method, string run, string action, string? body) =>
        Parse<RunStatus>(await SendAsync(method, run, action, body));

    private Task<byte[]> GetAsync(string run, string part) => SendAsync(HttpMethod.Get, run, part, null);

    private async Task<byte[]> SendAsync(HttpMethod method, string run, string part, string? body)
    {
        var answer = await link.CallAsync(method, Route(run) + part, body, abandon);
        if (answer is null)
        {
            throw new RunNotFoundException(run);
        }

        return answer;
    }

    private async Task CopyCheckpointAsync(string run, IRunStore target, string targetRun)
    {
        ReadOnlyMemory<byte> rest = await GetAsync(run, "/checkpoint");
        using var writer = await target.OpenCheckpointAsync(targetRun);
        for (var full = true; !rest.IsEmpty; full = false)
        {
            var end = sizeof(int) + BinaryPrimitives.ReadInt32LittleEndian(rest.Span);
            await writer.WriteAsync(rest[sizeof(int)..end], full);
            rest = rest[end..];
        }
    }

    /// <summary>The next status. If the stream broke off, it moves on to another server and returns null.</summary>
    private async Task<RunStatus?> NextAsync(IAsyncEnumerator<RunStatus> events, CancellationToken cancellation)
    {
        try
        {
            if (!await events.MoveNextAsync())
            {
                throw new IOException("the server stopped sending events");
            }

            return events.Current;
        }
        catch (Exception error) when (ServerLink.IsOutage(error, cancellation))
        {
            await link.RecoverAsync(error, cancellation);
            return null;
        }
    }

    private async IAsyncEnumerable<RunStatus> EventsAsync(
        string run,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        using var idleTimeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var response = await link.OpenAsync(HttpMethod.Get, $"{Route(run)}/events", null, idleTimeout);
        if (response is null)
        {
            throw new RunNotFoundException(run);
        }

        var stream = await response.Content.ReadAsStreamAsync(idleTimeout.Token);
        var parser = SseParser.Create(stream, (_, data) => Parse<RunStatus>(data));
        await foreach (var item in parser.EnumerateAsync(idleTimeout.Token))
        {
            yield return item.Data;
            idleTimeout.CancelAfter(EventTimeout);
        }
    }
}
