using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Orleans.Configuration;
using RnS.Experiments.Files;
using RnS.Grains;
using RnS.Grains.Telemetry;
using RnS.Hosting.Cluster.Storage;
using RnS.Hosting.Http;
using RnS.Hosting.Telemetry;
using RnS.Hosting.Tls;
using RnS.Storage;
using StackExchange.Redis;

namespace RnS.Hosting.Cluster;

/// <summary>
/// Where a silo that has joined can be reached. <see cref="Gateway"/> is null if Orleans clients are not let in.
/// </summary>
internal sealed record SiloEndpoints(string Url, string Silo, string? Gateway)
{
    public int Format { get; init; } = 1;
}

/// <summary>
/// A member of a cluster, from joining to leaving: an Orleans silo on Redis, and the web server in front of it.
/// </summary>
internal sealed partial class ClusterSilo(SiloOptions options) : IFatalErrorHandler
{
    /// <summary>
    /// An experiment at the API's limit must still reach a coordinator on another silo. Orleans' default is 100 MB.
    /// </summary>
    public const int MaxMessageSize = (int)WebOptions.BodyLimit + (1 << 20);

    private static readonly TimeSpan RedisConnectTimeout = TimeSpan.FromSeconds(30);

    /// <summary>
    /// How long leaving may take. With the web server's own time to stop, it fits in the 30 s that Kubernetes allows by
    /// default.
    /// </summary>
    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(20);

    /// <summary>How long a host that ignores its shutdown timeout is still waited for.</summary>
    private static readonly TimeSpan ShutdownMargin = TimeSpan.FromSeconds(2);

    /// <summary>How long a leaving silo waits for a Redis that is down.</summary>
    private static readonly TimeSpan RedisWaitOnShutdown = TimeSpan.FromSeconds(5);

    private readonly TaskCompletionSource _expelled = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private ILogger _logger = NullLogger.Instance;
    private IConnectionMultiplexer? _redis;
    private volatile string? _notReady = "This silo is still joining the cluster.";

    private ModelPolicy Policy => new(false, options.Models is null ? null : Path.GetFullPath(options.Models));

    /// <summary>Serves until <paramref name="leave"/> is signalled, and then hands its runs over.</summary>
    /// <exception cref="InvalidInputException">A setting cannot be used.</exception>
    /// <exception cref="SiloExpelledException">The others declared it dead. The process must end at once.</exception>
    public async Task RunAsync(Action<SiloEndpoints> joined, CancellationToken leave)
    {
        options.Check();
        var advertised = await options.AdvertisedAddressAsync();
        using var siloPort = PortClaim.Take(options.Bind, options.SiloPort, "--silo-port");
        using var gatewayPort = options.OpensGateway
            ? PortClaim.Take(options.Bind, options.GatewayPort, "--gateway-port")
            : null;
        var silo = siloPort.Endpoint;
        var gateway = gatewayPort?.Endpoint;
        using var abandon = new CancellationTokenSource();
        var host = Build(advertised, silo, gateway, abandon.Token);
        _logger = host.Services.GetRequiredService<ILogger<ClusterSilo>>();
        _redis = await options.Redis.ConnectAsync(RedisConnectTimeout, _logger, leave);
        var web = await WebServer.StartAsync(WebOptionsFor(_redis), host.Services);
        await WarnOfRisksAsync(_redis);
        LogJoining(_logger, options.Cluster, options.Redis, options.Workers);
        await Task.WhenAny(host.StartAsync(leave), _expelled.Task).Unwrap();
        siloPort.Dispose();
        gatewayPort?.Dispose();
        _notReady = null;
        var siloAddress = new IPEndPoint(advertised, silo.Port).ToString();
        var gatewayAddress = gateway is null ? null : new IPEndPoint(advertised, gateway.Port).ToString();
        joined(new(web.Url.GetLeftPart(UriPartial.Authority), siloAddress, gatewayAddress));

        await Task.WhenAny(Task.Delay(Timeout.Infinite, leave), _expelled.Task);
        _notReady = "This silo is leaving the cluster.";
        abandon.CancelAfter(RedisWaitOnShutdown);
        if (_expelled.Task.IsCompleted)
        {
            // The task only ever fails, so this throws.
            await _expelled.Task;
        }

        await Task.WhenAny(LeaveAsync(web, host), _expelled.Task).Unwrap();
    }

    bool IFatalErrorHandler.IsUnexpected(Exception exception) => true;

    /// <summary>Orleans' own handler aborts the process with a dump, for what is an everyday event.</summary>
    void IFatalErrorHandler.OnFatalException(object? sender, string? context, Exception? exception) =>
        _expelled.TrySetException(
            new SiloExpelledException(exception?.Headline() ?? context?.Split(" Membership:")[0])
        );

    /// <summary>
    /// A dead silo is found in three missed probes: within 8 s, or 12 s when busy cores make Orleans stretch them to
    /// the maximum. Shorter probes could evict one that is only collecting garbage. Simulation cannot hold one up, as
    /// it has threads of its own.
    /// </summary>
    private static void TuneMembership(ClusterMembershipOptions membership)
    {
        membership.MinProbeTimeout = TimeSpan.FromSeconds(2);
        membership.ProbeTimeout = membership.MinProbeTimeout;
        membership.MaxProbeTimeout = TimeSpan.FromSeconds(3);
        membership.NumMissedProbesLimit = 3;
        membership.NumVotesForDeathDeclaration = 2;

        // Silos whose heartbeats have stopped lose their vote. This is what lets a wholly restarted cluster, or a lone
        // survivor, go on.
        membership.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(2);
        membership.NumMissedTableIAmAliveLimit = 3;
        membership.TableRefreshTimeout = TimeSpan.FromSeconds(2);
        membership.DeathVoteExpirationTimeout = TimeSpan.FromSeconds(30);
        membership.MaxJoinAttemptTime = TimeSpan.FromMinutes(2);
    }

    /// <summary>
    /// Orleans logs every message that a dead silo misses. <see cref="MembershipLog"/> says what an operator needs in
    /// one line.
    /// </summary>
    private static void ConfigureLogging(ILoggingBuilder logging)
    {
        logging
            .AddSimpleConsole(line =>
            {
                line.SingleLine = true;
                line.UseUtcTimestamp = true;
                line.TimestampFormat = "yyyy-MM-ddTHH:mm:ss.fffZ ";
            })
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        if (Environment.GetEnvironmentVariable("RNS_DEBUG") is null)
        {
            logging
                .AddFilter("Orleans", LogLevel.Critical)
                .AddFilter("Polly", LogLevel.Critical)
                .AddFilter("Microsoft", LogLevel.Warning)
                .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical);
        }
    }

    private async Task LeaveAsync(WebServer web, IHost host)
    {
        await web.DisposeAsync();
        try
        {
            await host.StopAsync().WaitAsync(ShutdownTimeout + ShutdownMargin);
            await ((IAsyncDisposable)host).DisposeAsync();
        }
        catch (Exception error) when (TransientFailure.Matches(error))
        {
            LogAbruptExit(_logger, error.Message);
        }
    }

    private WebOptions WebOptionsFor(IConnectionMultiplexer redis) =>
        new(new(options.Bind, options.HttpPort))
        {
            Token = options.Token,
            Tls = options.Identity,
            Submissions = Policy,
            NotReady = () => _notReady ?? (redis.IsConnected ? null : "This silo is waiting for Redis."),
        };

    private IHost Build(IPAddress advertised, IPEndPoint silo, IPEndPoint? gateway, CancellationToken abandon)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        ConfigureLogging(builder.Logging);
        builder.AddTelemetry(TelemetrySettings.FromEnvironment(isSilo: true));
        builder.UseOrleans(orleans =>
        {
            orleans
                .Configure<ClusterOptions>(cluster =>
                {
                    cluster.ClusterId = options.Cluster;
                    cluster.ServiceId = options.Cluster;
                })
                .Configure<EndpointOptions>(endpoints =>
                {
                    endpoints.AdvertisedIPAddress = advertised;
                    endpoints.SiloPort = silo.Port;
                    endpoints.GatewayPort = gateway?.Port ?? 0;
                    endpoints.SiloListeningEndpoint = silo;
                    endpoints.GatewayListeningEndpoint = gateway;
                })
                .Configure<SiloMessagingOptions>(messaging => messaging.MaxMessageBodySize = MaxMessageSize)
                .Configure<ClusterMembershipOptions>(TuneMembership)
                .UseRedisClustering(clustering =>
                {
                    clustering.ConfigurationOptions = new();
                    clustering.CreateMultiplexer = _ => Task.FromResult((_redis!, true));
                })
                .UseRedisReminderService(reminders =>
                {
                    reminders.ConfigurationOptions = new();
                    reminders.CreateMultiplexer = _ => Task.FromResult((_redis!, true));
                })
                .AddRns(new EngineOptions(options.Workers, Policy));
            if (options.MutualTls is { } tls)
            {
                orleans.UseTls(tls.Configure);
            }
        });
        RedisRunStore.Add(builder.Services, options.Cluster, abandon);
        builder
            .Services.AddSingleton(_ => _redis!)
            .AddHostedService<MembershipLog>()
            .AddSingleton<IFatalErrorHandler>(this)
            .AddSingleton<IHostLifetime, CallerLifetime>()
            .AddSingleton(services => new RunIntake(
                services.GetRequiredService<IRunService>(),
                services.GetRequiredService<IRunStore>(),
                Policy
            ))
            .Configure<HostOptions>(host => host.ShutdownTimeout = ShutdownTimeout);
        return builder.Build();
    }

    private async Task WarnOfRisksAsync(IConnectionMultiplexer redis)
    {
        if (!IPAddress.IsLoopback(options.Bind) && options.MutualTls is null)
        {
            LogOpenSiloPort(_logger);
        }

        foreach (var risk in await RedisAddress.RisksAsync(redis))
        {
            LogRedisRisk(_logger, risk);
        }
    }

    [LoggerMessage(LogLevel.Information, "Joining cluster '{Cluster}' through Redis at {Redis}. Slots: {Slots}.")]
    private static partial void LogJoining(ILogger logger, string cluster, RedisAddress redis, int slots);

    [LoggerMessage(
        LogLevel.Warning,
        "Only the network protects the silo port: whoever reaches it controls the runs. Firewall it, or use --tls-ca."
    )]
    private static partial void LogOpenSiloPort(ILogger logger);

    [LoggerMessage(LogLevel.Warning, "Runs may be lost: {Risk}")]
    private static partial void LogRedisRisk(ILogger logger, string risk);

    [LoggerMessage(
        LogLevel.Warning,
        "The silo could not say goodbye, so the others will find out by probing. {Reason}"
    )]
    private static partial void LogAbruptExit(ILogger logger, string reason);
}

internal sealed class SiloExpelledException(string? reason)
    : Exception(
        "This silo was declared dead, or cannot go on, and must be started again. "
            + $"Its runs continue on the others. {reason}"
    );
