using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using RnS.Reports;
using RnS.Reports.Pages;
using RnS.Storage;

namespace RnS.Hosting.Dashboard;

/// <summary>
/// The live page: assets that hold no data and are open to all, and a stream of views that needs the token. They are no
/// part of the API.
/// </summary>
internal sealed class DashboardRoutes(IRunService runs, SingleRunPage? singleRun, CancellationToken stopping)
{
    private const string ContentSecurityPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        + "require-trusted-types-for 'script'; trusted-types feed";

    public void MapAssets(IEndpointRouteBuilder routes, bool needsToken)
    {
        var group = MapPageGroup(routes);
        void Serve(string path, string type, Func<string> content) =>
            group.MapGet(path, () => TypedResults.Text(content(), $"{type}; charset=utf-8")).AllowAnonymous();

        var access = needsToken ? "token" : "open";
        Serve("/", "text/html", () => Asset("index.html").Replace("{access}", access, StringComparison.Ordinal));
        Serve("/page/page.js", "text/javascript", () => Asset("page.js"));
        Serve("/page/page.css", "text/css", () => Blocks.Theme + Asset("page.css"));
        Serve("/page/icon.svg", "image/svg+xml", () => Asset("icon.svg"));
    }

    public RouteHandlerBuilder MapViewStream(IEndpointRouteBuilder routes)
    {
        var stream = new ViewStream(singleRun, stopping);
        return MapPageGroup(routes)
            .MapGet("/page/feed", (HttpResponse response, string? run) =>
                stream.SendAsync(response, () => DrawAsync(run))
            );
    }

    private RouteGroupBuilder MapPageGroup(IEndpointRouteBuilder routes) =>
        routes
            .MapGroup("")
            .ExcludeFromDescription()
            .AddEndpointFilter(
                (context, next) =>
                {
                    var headers = context.HttpContext.Response.Headers;
                    headers.ContentSecurityPolicy = ContentSecurityPolicy;
                    headers["Referrer-Policy"] = "no-referrer";
                    singleRun?.RecordOpened();
                    return next(context);
                }
            );

    private async Task<View> DrawAsync(string? run)
    {
        if (singleRun is not null)
        {
            // An embedded silo does not listen at its address, so showing that address would mislead.
            var status = await runs.StatusAsync(singleRun.Run);
            var silos = status.Silos.Select(silo => silo with { Name = "This machine" });
            return RunView.Draw(status with { Silos = [.. silos] });
        }

        if (run is null)
        {
            return RunListView.Draw(await runs.ListAsync());
        }

        return RunView.Draw(await runs.StatusAsync(RunIds.Check(run)));
    }

    private static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(DashboardRoutes).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
