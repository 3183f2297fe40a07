using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using RnS.Experiments.Files;
using RnS.Results;
using RnS.Storage;

namespace RnS.Hosting.Http;

internal sealed record RunList(IReadOnlyList<RunStatus> Runs);

/// <summary>Version 1 of the API.</summary>
internal sealed class RunRoutes(IRunService runs, IRunStore store, CancellationToken stopping)
{
    public const string Prefix = "/api/v1/runs";
    private const string Binary = "application/octet-stream";
    private const int ReadBufferSize = 1 << 16;

    /// <summary>Maps the routes that read and, given what submissions may name, those that act.</summary>
    public void Map(RouteGroupBuilder all, ModelPolicy? submissions)
    {
        all.MapGet("", async () => new RunList(await runs.ListAsync()))
            .Describe("list", "Every run, without history or result.");

        var one = all.MapGroup("{id}")
            .AddEndpointFilter(
                (context, next) =>
                {
                    RunIds.Check(context.GetArgument<string>(0));
                    return next(context);
                }
            );
        one.MapGet("", (string id) => runs.StatusAsync(id)).Describe("status", "A run's status.", 400, 404);
        one.MapGet("events", EventsAsync)
            .Describe("events", "Server-sent events, each a status, until the run is no longer running.", 400, 404);
        one.MapGet("result", ResultAsync).Describe("result", "The result of a run that has ended.", 400, 404, 409);
        one.MapGet("documents/{name}", DocumentAsync)
            .Produces<Stream>(200, Binary)
            .Describe("document", $"A file of the run directory: {string.Join(", ", RunDocuments.All)}.", 400, 404);
        one.MapGet("checkpoint", CheckpointAsync)
            .Produces<Stream>(200, Binary)
            .Describe(
                "checkpoint",
                "The checkpoint's frames, each after its length as a little-endian 32-bit integer.",
                400,
                404
            );
        one.MapGet("samples/{system:int}", SamplesAsync)
            .Produces<Stream>(200, Binary)
            .Describe(
                "samples",
                "The values that a system keeps for resampling, as little-endian doubles. "
                    + "Systems count from 0 in name order.",
                400,
                404
            );
        if (submissions is not null)
        {
            MapActions(one, new RunIntake(runs, store, submissions));
        }
    }

    private void MapActions(RouteGroupBuilder one, RunIntake intake)
    {
        one.MapPut("", async (string id, HttpRequest request) =>
                await intake.SubmitAsync(id, await ReadTextAsync(request))
            )
            .Reads<string>(true, "application/yaml", "application/json")
            .Describe(
                "submit",
                "Starts the experiment in the body, or finds it if it was already submitted under this id.",
                400,
                409,
                413
            );
        one.MapPost("cancel", (string id) => runs.CancelAsync(id))
            .Describe("cancel", "Stops a run cleanly. It stays resumable.", 400, 404);
        one.MapPost("resume", async (string id, HttpRequest request) =>
                await runs.ResumeAsync(id, ResumeRequest.Parse(await ReadTextAsync(request)))
            )
            .Reads<ResumeRequest>(false, "application/json")
            .Describe(
                "resume",
                "Continues a run. A change that would void its guarantee is refused by name.",
                400,
                404,
                409
            );
        one.MapDelete("", DeleteAsync)
            .Describe("delete", "Deletes all that is stored of a run that is not running.", 400, 404, 409);
    }

    private static async Task<string> ReadTextAsync(HttpRequest request)
    {
        try
        {
            using var reader = new StreamReader(
                request.Body,
                new UTF8Encoding(false, throwOnInvalidBytes: true),
                bufferSize: ReadBufferSize
            );
            return await reader.ReadToEndAsync(request.HttpContext.RequestAborted);
        }
        catch (DecoderFallbackException)
        {
            throw new InvalidInputException("The body is not UTF-8 text.");
        }
    }

    private async Task<ServerSentEventsResult<RunStatus>> EventsAsync(string id)
    {
        // An unknown run must be a 404, which cannot be sent once the stream has begun.
        await runs.StatusAsync(id);
        return TypedResults.ServerSentEvents(WatchAsync(id));
    }

    private async IAsyncEnumerable<RunStatus> WatchAsync(
        string id,
        [EnumeratorCancellation] CancellationToken aborted = default
    )
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(aborted, stopping);
        await foreach (var status in runs.WatchAsync(id, either.Token))
        {
            yield return status;
        }
    }

    private async Task<SelectionResult> ResultAsync(string id)
    {
        var status = await runs.StatusAsync(id);
        if (status.State == RunState.Running || status.Result is null)
        {
            throw new RunConflictException($"Run '{id}' has no result: {status.Error ?? "it is still running."}");
        }

        return status.Result;
    }

    private async Task<IResult> DocumentAsync(string id, string name)
    {
        await runs.StatusAsync(id);
        return RunDocuments.All.Contains(name) && await store.ReadAsync(id, name) is { } content
            ? TypedResults.Bytes(content, Binary, name)
            : ProblemResponses.Create(StatusCodes.Status404NotFound, $"Run '{id}' has no document '{name}'.");
    }

    private async Task CheckpointAsync(string id, HttpResponse response)
    {
        await runs.StatusAsync(id);
        var frames = await store.ReadCheckpointAsync(id);
        response.ContentType = Binary;
        response.ContentLength = frames.Sum(frame => sizeof(int) + frame.LongLength);
        var length = new byte[sizeof(int)];
        foreach (var frame in frames)
        {
            BinaryPrimitives.WriteInt32LittleEndian(length, frame.Length);
            await response.Body.WriteAsync(length, response.HttpContext.RequestAborted);
            await response.Body.WriteAsync(frame, response.HttpContext.RequestAborted);
        }
    }

    private async Task<IResult> SamplesAsync(string id, int system)
    {
        var systems = (await runs.StatusAsync(id)).Systems;
        if (system < 0 || system >= systems)
        {
            return ProblemResponses.Create(
                StatusCodes.Status404NotFound,
                $"The systems of run '{id}' are numbered from 0 to {systems - 1}."
            );
        }

        var samples = await store.ReadSamplesAsync(id, system);
        return TypedResults.Bytes(MemoryMarshal.AsBytes(samples.AsSpan()).ToArray(), Binary);
    }

    private async Task<NoContent> DeleteAsync(string id)
    {
        await runs.DeleteAsync(id);
        return TypedResults.NoContent();
    }
}
