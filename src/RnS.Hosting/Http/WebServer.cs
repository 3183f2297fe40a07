using System.Net.Security;
using System.Net.Sockets;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using RnS.Hosting.Dashboard;
using RnS.Results;
using RnS.Storage;

namespace RnS.Hosting.Http;

/// <summary>
/// Kestrel in front of a silo's runs. It is a host of its own, so that it answers probes while the silo is still
/// joining or already leaving, and so that an embedded run pays for it only when asked to.
/// </summary>
internal sealed class WebServer : IAsyncDisposable
{
    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(3);

    private readonly WebApplication _app;

    private WebServer(WebApplication app) => _app = app;

    /// <summary>The address listened on, with the port that was picked.</summary>
    public Uri Url => new(_app.Urls.First());

    /// <summary>
    /// Serves the <see cref="IRunService"/> and <see cref="IRunStore"/> of <paramref name="silo"/>, and logs to its
    /// loggers.
    /// </summary>
    /// <exception cref="InvalidInputException">
    /// The address is off loopback with no token, or cannot be listened on.
    /// </exception>
    public static async Task<WebServer> StartAsync(WebOptions options, IServiceProvider silo)
    {
        var guard = new AccessGuard(options);
        var app = CreateBuilder(options, silo).Build();
        app.Use(ProblemResponses.CatchAsync);
        app.UseRouting();
        app.Use(guard.AdmitAsync);
        MapRoutes(app, options, silo);
        try
        {
            await app.StartAsync();
            return new(app);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await app.DisposeAsync();
            throw new InvalidInputException(
                $"Cannot listen for HTTP on {options.Endpoint}: {error.GetBaseException().Message}."
            );
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync();
        await _app.DisposeAsync();
    }

    /// <summary>
    /// A route needs the token unless it is marked <c>AllowAnonymous</c>, which is only for what holds no data.
    /// </summary>
    private static void MapRoutes(WebApplication app, WebOptions options, IServiceProvider silo)
    {
        var probes = app.MapGroup("").WithMetadata(AccessGuard.Probe).ExcludeFromDescription();
        probes.MapGet("/healthz", () => "ok\n");
        probes.MapGet("/readyz", () =>
            options.NotReady() is null
                ? TypedResults.Text("ok\n")
                : TypedResults.Text("not ready\n", statusCode: StatusCodes.Status503ServiceUnavailable)
        );

        ValueTask<object?> RefuseUnlessReady(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
        {
            if (options.NotReady() is { } reason)
            {
                return new(ProblemResponses.Create(StatusCodes.Status503ServiceUnavailable, reason));
            }

            return next(context);
        }

        var runs = silo.GetRequiredService<IRunService>();
        var stopping = app.Lifetime.ApplicationStopping;
        silo.GetService<MetricsRoute>()?.Invoke(app);
        var dashboard = new DashboardRoutes(runs, options.SingleRunPage, stopping);
        dashboard.MapAssets(app, needsToken: !string.IsNullOrEmpty(options.Token));
        dashboard.MapViewStream(app).AddEndpointFilter(RefuseUnlessReady);
        app.MapOpenApi("/api/{documentName}/openapi.json");
        var api = app.MapGroup(RunRoutes.Prefix).AddEndpointFilter(RefuseUnlessReady);
        new RunRoutes(runs, silo.GetRequiredService<IRunStore>(), stopping).Map(api, options.Submissions);
    }

    /// <summary>
    /// The empty builder reads no settings file or ASPNETCORE variable, so nothing but the options can open a port.
    /// </summary>
    private static WebApplicationBuilder CreateBuilder(WebOptions options, IServiceProvider silo)
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestBodySize = WebOptions.BodyLimit;
                kestrel.Listen(options.Endpoint, listen => Secure(listen, options));
            });
        builder
            .Services.AddSingleton(silo.GetService<ILoggerFactory>() ?? NullLoggerFactory.Instance)
            .AddSingleton<IHostLifetime, CallerLifetime>()
            .Configure<HostOptions>(host => host.ShutdownTimeout = ShutdownTimeout)
            .AddRoutingCore()
            .ConfigureHttpJsonOptions(json =>
                Json.Configure(json.SerializerOptions).NumberHandling = JsonNumberHandling.Strict
            )
            .AddOpenApi(ApiDescription.Configure);
        return builder;
    }

    private static void Secure(ListenOptions listen, WebOptions options)
    {
        if (options.Tls is { } tls)
        {
            listen.UseHttps(
                new TlsHandshakeCallbackOptions
                {
                    OnConnection = _ =>
                        new(new SslServerAuthenticationOptions { ServerCertificateContext = tls.Context }),
                }
            );
        }
    }
}
