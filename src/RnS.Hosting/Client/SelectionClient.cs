using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging.Abstractions;
using Orleans.Configuration;
using RnS.Hosting.Client;
using RnS.Hosting.Cluster;
using RnS.Hosting.Tls;
using RnS.Results;
using StackExchange.Redis;

namespace RnS.Hosting;

/// <summary>
/// Runs selections on a cluster, as an Orleans client. It carries on through the loss of silos and of Redis.
/// </summary>
public sealed class SelectionClient : IAsyncDisposable
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan RedisConnectTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan GatewayRefreshPeriod = TimeSpan.FromSeconds(3);
    private readonly IConnectionMultiplexer _redis;
    private readonly IHost _host;

    private SelectionClient(IConnectionMultiplexer redis, IHost host)
    {
        _redis = redis;
        _host = host;
    }

    /// <summary>Finds the silos in Redis and connects to their gateways.</summary>
    /// <param name="connection">Where the cluster is.</param>
    /// <param name="cancellation">Gives up.</param>
    /// <returns>A client that threads may share.</returns>
    /// <exception cref="InvalidInputException">A setting cannot be used.</exception>
    /// <exception cref="IOException">Redis does not answer, or no silo lets this client in.</exception>
    public static async Task<SelectionClient> ConnectAsync(
        ClusterConnection connection,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(connection);
        var (identity, tls) = Credentials(connection);
        var redis = await new RedisAddress(connection.Redis, null, connection.RedisCa, identity)
            .ConnectAsync(RedisConnectTimeout, NullLogger.Instance, cancellation)
            .ConfigureAwait(false);
        var host = Build(redis, connection.Cluster, tls);
        try
        {
            await host.StartAsync(cancellation).ConfigureAwait(false);
            return new(redis, host);
        }
        catch (Exception error)
        {
            host.Dispose();
            redis.Dispose();
            cancellation.ThrowIfCancellationRequested();
            throw new IOException(
                $"No silo of cluster '{connection.Cluster}' lets this client in. "
                    + "A silo opens its gateway only under mutual TLS, or on loopback with no token.",
                error
            );
        }
    }

    /// <summary>
    /// Runs an experiment to its end. Calling again with the same id and text joins the run and starts no other.
    /// </summary>
    /// <param name="run">An id for the run: up to 64 letters, digits, '-' and '_'.</param>
    /// <param name="experiment">
    /// The text of an experiment file. It may name only built-in and installed models, and no files.
    /// </param>
    /// <param name="cancellation">Stops the run cleanly, and the result then reports the leader so far.</param>
    /// <returns>The result, whose status says whether the guarantee was reached.</returns>
    /// <exception cref="InvalidInputException">The experiment is invalid, or the id belongs to another.</exception>
    /// <exception cref="OperationCanceledException">
    /// It was cancelled while the cluster could not be reached.
    /// </exception>
    public async Task<SelectionResult> SelectAsync(
        string run,
        string experiment,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(run);
        ArgumentNullException.ThrowIfNull(experiment);
        cancellation.ThrowIfCancellationRequested();
        var gateway = _host.Services.GetRequiredService<IClusterClient>().GetGrain<IGatewayGrain>(0);
        var status = await CallAsync(() => gateway.SubmitAsync(run, experiment), cancellation).ConfigureAwait(false);
        while (status.State == RunState.Running)
        {
            await Task.Delay(PollInterval, CancellationToken.None).ConfigureAwait(false);
            status = await CallAsync(
                    () => cancellation.IsCancellationRequested ? gateway.CancelAsync(run) : gateway.StatusAsync(run),
                    cancellation
                )
                .ConfigureAwait(false);
        }

        if (status.Result is null)
        {
            throw new IOException(status.Error);
        }

        return status.Result;
    }

    /// <summary>Disconnects. Runs go on.</summary>
    /// <returns>A task that ends when the connections are closed.</returns>
    public async ValueTask DisposeAsync()
    {
        await _host.StopAsync().ConfigureAwait(false);
        _host.Dispose();
        await _redis.DisposeAsync().ConfigureAwait(false);
    }

    private static (TlsIdentity?, MutualTls?) Credentials(ClusterConnection connection)
    {
        if (connection is { TlsCert: null, TlsKey: null, TlsCa: null })
        {
            return (null, null);
        }

        if (connection.TlsCert is null || connection.TlsCa is null)
        {
            throw new InvalidInputException("Mutual TLS needs TlsCert, TlsKey and TlsCa.");
        }

        var identity = TlsIdentity.Load(connection.TlsCert, connection.TlsKey);
        return (identity, new MutualTls(identity, new TlsAuthority(connection.TlsCa)));
    }

    private static IHost Build(IConnectionMultiplexer redis, string cluster, MutualTls? tls)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.UseOrleansClient(client =>
        {
            client
                .Configure<ClusterOptions>(options =>
                {
                    options.ClusterId = cluster;
                    options.ServiceId = cluster;
                })
                .Configure<GatewayOptions>(options => options.GatewayListRefreshPeriod = GatewayRefreshPeriod)
                .Configure<ClientMessagingOptions>(options => options.MaxMessageBodySize = ClusterSilo.MaxMessageSize)
                .UseConnectionRetryFilter((_, _) => Task.FromResult(false))
                .UseRedisClustering(options =>
                {
                    options.ConfigurationOptions = new();
                    options.CreateMultiplexer = _ => Task.FromResult((redis, true));
                });
            if (tls is not null)
            {
                client.UseTls(tls.Configure);
            }
        });
        builder.Services.AddSingleton<IHostLifetime, CallerLifetime>();
        return builder.Build();
    }

    private static async Task<RunStatus> CallAsync(Func<Task<string>> call, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                var reply = JsonSerializer.Deserialize<GatewayReply>(await call().ConfigureAwait(false), Json.Compact)!;
                if (reply.Status is null)
                {
                    throw new InvalidInputException(reply.Problems!);
                }

                return reply.Status;
            }
            catch (Exception error) when (TransientFailure.Matches(error))
            {
                await Task.Delay(PollInterval, cancellation).ConfigureAwait(false);
            }
        }
    }
}
