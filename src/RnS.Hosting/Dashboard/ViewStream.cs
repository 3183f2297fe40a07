using System.Text.Encodings.Web;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using RnS.Reports;
using RnS.Reports.Pages;

namespace RnS.Hosting.Dashboard;

/// <summary>
/// What the page shows at one moment. A screen reader speaks the title, so it changes only with the run's state.
/// </summary>
internal sealed record View(string Title, Html Body, bool IsOfRunningRun);

/// <summary>
/// Pushes views to a page as server-sent events. A page could poll instead, but a browser slows the timers of a tab in
/// the background, and that tab would miss the end of an embedded run.
/// </summary>
internal sealed class ViewStream(SingleRunPage? singleRun, CancellationToken stopping)
{
    private static readonly TimeSpan RunningInterval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan IdleInterval = TimeSpan.FromSeconds(2);

    /// <summary>The stream is never read as HTML, and escaping each angle bracket would double it.</summary>
    private static readonly JsonSerializerOptions Unescaped = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>An unchanged view is sent without its markup, to show that the server is still there.</summary>
    public async Task SendAsync(HttpResponse response, Func<Task<View>> draw)
    {
        var aborted = response.HttpContext.RequestAborted;
        using var either = CancellationTokenSource.CreateLinkedTokenSource(aborted, stopping);
        string? shown = null;
        while (!aborted.IsCancellationRequested)
        {
            // A server that is stopping draws one more view, as the run may just have ended.
            var isStopping = stopping.IsCancellationRequested;
            var view = await draw();
            var markup = view.Body.ToString();
            var isLast = singleRun is not null && !view.IsOfRunningRun;
            if (shown is null)
            {
                response.ContentType = "text/event-stream";
                response.Headers["X-Accel-Buffering"] = "no";
            }

            var update = new
            {
                title = view.Title,
                html = markup == shown ? null : markup,
                last = isLast,
            };
            await response.WriteAsync($"data: {JsonSerializer.Serialize(update, Unescaped)}\n\n", aborted);
            shown = markup;
            if (isLast || isStopping)
            {
                await response.CompleteAsync();
                singleRun?.RecordResultSent();
                return;
            }

            await Task.Delay(view.IsOfRunningRun ? RunningInterval : IdleInterval, either.Token)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
