using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using RnS.Storage;

namespace RnS.Hosting.Http;

/// <summary>
/// The body of every error (RFC 9457). <see cref="Problems"/> lists each problem, and <see cref="Detail"/> joins them.
/// </summary>
internal sealed record ProblemReport(string Title, int Status, string Detail, IReadOnlyList<string> Problems)
{
    public const string ContentType = "application/problem+json";
}

/// <summary>Turns failures into responses. Only messages written for users go out; the rest go to the log.</summary>
internal static partial class ProblemResponses
{
    public static IResult Create(int status, params IReadOnlyList<string> problems) =>
        TypedResults.Json(
            new ProblemReport(ReasonPhrases.GetReasonPhrase(status), status, string.Join('\n', problems), problems),
            contentType: ProblemReport.ContentType,
            statusCode: status
        );

    public static async Task CatchAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
            var status = context.Response.StatusCode;
            if (!context.Response.HasStarted && status >= StatusCodes.Status400BadRequest)
            {
                await Create(status, $"This server has no route for {context.Request.Method} {context.Request.Path}.")
                    .ExecuteAsync(context);
            }
        }
        catch (Exception error)
        {
            if (context.Response.HasStarted || context.RequestAborted.IsCancellationRequested)
            {
                // A download that breaks off must not look complete.
                context.Abort();
                return;
            }

            await For(error, context).ExecuteAsync(context);
        }
    }

    private static IResult For(Exception error, HttpContext context)
    {
        switch (error)
        {
            case InvalidInputException invalid:
                return Create(StatusCodes.Status400BadRequest, invalid.Problems);
            case RunNotFoundException:
                return Create(StatusCodes.Status404NotFound, error.Message);
            case RunConflictException:
                return Create(StatusCodes.Status409Conflict, error.Message);
            case BadHttpRequestException bad:
                return Create(bad.StatusCode, bad.Message);
            case Exception when TransientFailure.Matches(error):
                return Create(
                    StatusCodes.Status503ServiceUnavailable,
                    "The cluster is recovering from the loss of a silo or of Redis. Try again."
                );
            default:
                LogFailure(
                    context.RequestServices.GetRequiredService<ILogger<WebServer>>(),
                    error,
                    context.GetEndpoint()?.DisplayName
                );
                return Create(StatusCodes.Status500InternalServerError, "The server failed. Its log has the cause.");
        }
    }

    [LoggerMessage(LogLevel.Error, "{Route} failed.")]
    private static partial void LogFailure(ILogger logger, Exception error, string? route);
}
