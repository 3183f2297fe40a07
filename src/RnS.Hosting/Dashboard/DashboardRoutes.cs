using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using RnS.Hosting.Cluster;
using RnS.Hosting.Http;
using RnS.Reports;
using RnS.Reports.Pages;
using RnS.Storage;

namespace RnS.Hosting.Dashboard;

/// <summary>The live page: a shell that holds no data and is open to all, and feeds behind the token. They are no part of the API.</summary>
internal static class DashboardRoutes
{
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types feed";

    public static void MapDashboard(this IEndpointRouteBuilder routes, WebOptions options, IRunService runs)
    {
        var page = routes
            .MapGroup("")
            .ExcludeFromDescription()
            .AddEndpointFilter(
                (context, next) =>
                {
                    var headers = context.HttpContext.Response.Headers;
                    (headers.ContentSecurityPolicy, headers["Referrer-Policy"]) = (Policy, "no-referrer");
                    options.Audience?.Arrive();
                    return next(context);
                }
            );

        void Serve(string path, string type, Func<string> content) =>
            page.MapGet(path, () => TypedResults.Text(content(), $"{type}; charset=utf-8")).AllowAnonymous();
        Serve("/", "text/html", () =>
            Asset("index.html")
                .Replace("{access}", string.IsNullOrEmpty(options.Token) ? "open" : "token", StringComparison.Ordinal)
        );
        Serve("/page/page.js", "text/javascript", () => Asset("page.js"));
        Serve("/page/page.css", "text/css", () => Blocks.Theme + Asset("page.css"));
        Serve("/page/icon.svg", "image/svg+xml", () => Asset("icon.svg"));

        var feed = new Feed(
            options.Audience,
            routes.ServiceProvider.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping
        );
        page.MapGet("/page/feed", (HttpResponse response, string? run) =>
            options.NotReady() is { } reason
                ? ProblemResponses
                    .Create(StatusCodes.Status503ServiceUnavailable, reason)
                    .ExecuteAsync(response.HttpContext)
                : feed.SendAsync(response, () =>
                    options.Audience is { } audience
                        ? EmbeddedViewAsync(runs, audience.Run)
                        : ClusterViewAsync(runs, run)
                )
        );
    }

    private static async Task<View> ClusterViewAsync(IRunService runs, string? run) =>
        run is null
            ? RunListView.Draw(await runs.ListAsync())
            : RunView.Draw(await runs.StatusAsync(RunIds.Check(run)));

    /// <summary>An embedded silo has one run, and an address at which it does not listen.</summary>
    private static async Task<View> EmbeddedViewAsync(IRunService runs, string run)
    {
        var status = await runs.StatusAsync(run);
        return RunView.Draw(
            status with
            {
                Silos = [.. status.Silos.Select(silo => silo with { Name = "This machine" })],
            }
        );
    }

    private static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(DashboardRoutes).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
