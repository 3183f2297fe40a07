using System.Text.Encodings.Web;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using RnS.Reports;
using RnS.Reports.Pages;

namespace RnS.Hosting.Dashboard;

/// <summary>What the page shows at one moment. The title is also spoken, so it changes only with the state.</summary>
internal sealed record View(string Title, Html Body, bool IsOfRunningRun);

/// <summary>
/// Pushes views to a page as server-sent events. A page could poll instead, but a browser slows the timers of a tab in
/// the background, and that tab would miss the end of an embedded run.
/// </summary>
internal sealed class Feed(Audience? audience, CancellationToken stopping)
{
    private static readonly TimeSpan WhileRunning = TimeSpan.FromMilliseconds(500),
        Otherwise = TimeSpan.FromSeconds(2);

    /// <summary>The stream is never read as HTML, and escaping each angle bracket would double it.</summary>
    private static readonly JsonSerializerOptions Unescaped = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>An unchanged view is sent without its markup, to show that the server is still there.</summary>
    public async Task SendAsync(HttpResponse response, Func<Task<View>> look)
    {
        var gone = response.HttpContext.RequestAborted;
        using var either = CancellationTokenSource.CreateLinkedTokenSource(gone, stopping);
        for (string? shown = null; !gone.IsCancellationRequested; )
        {
            // A server that is stopping looks once more, as the run may just have ended.
            var isStopping = stopping.IsCancellationRequested;
            var view = await look();
            var (markup, isLast) = (view.Body.ToString(), audience is not null && !view.IsOfRunningRun);
            if (shown is null)
            {
                (response.ContentType, response.Headers["X-Accel-Buffering"]) = ("text/event-stream", "no");
            }

            await response.WriteAsync(
                $"data: {JsonSerializer.Serialize(new { title = view.Title, html = markup == shown ? null : markup, last = isLast }, Unescaped)}\n\n",
                gone
            );
            shown = markup;
            if (isLast || isStopping)
            {
                await response.CompleteAsync();
                audience?.Serve();
                return;
            }

            await Task.Delay(view.IsOfRunningRun ? WhileRunning : Otherwise, either.Token)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
