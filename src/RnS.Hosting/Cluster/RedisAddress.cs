using System.Net;
using System.Net.Security;
using Microsoft.Extensions.Logging;
using RnS.Hosting.Tls;
using StackExchange.Redis;

namespace RnS.Hosting.Cluster;

/// <summary>How to reach Redis. Its text names the servers and never the password.</summary>
internal sealed partial class RedisAddress
{
    private const string Form =
        "host:port, followed by any StackExchange.Redis options, as in redis.example:6380,ssl=true";
    private const int RetryMilliseconds = 500;
    private const int KeepAliveSeconds = 10;
    private readonly ConfigurationOptions _options;

    /// <param name="connection">A StackExchange.Redis connection string.</param>
    /// <param name="password">Replaces any in the string.</param>
    /// <param name="authority">A PEM file of the authorities to trust for Redis, which turns TLS on.</param>
    /// <param name="identity">Shown to a Redis that asks for a client certificate.</param>
    public RedisAddress(
        string connection,
        string? password = null,
        string? authority = null,
        TlsIdentity? identity = null
    )
    {
        if (Parse(connection) is not { } parsed)
        {
            throw new InvalidInputException($"The Redis address must be {Form}.");
        }

        _options = parsed;
        if (!string.IsNullOrEmpty(password))
        {
            _options.Password = password;
        }

        _options.Ssl |= authority is not null;
        var trusted = authority is null ? null : new TlsAuthority(authority);
        _options.SslClientAuthenticationOptions = host => new SslClientAuthenticationOptions
        {
            TargetHost = _options.SslHost ?? host,
            CertificateChainPolicy = trusted?.Policy(),
            ClientCertificateContext = identity?.Context,
        };

        // The default back-off grows to ten seconds, which would all be added to an outage.
        _options.ReconnectRetryPolicy = new LinearRetry(RetryMilliseconds);
        _options.AbortOnConnectFail = true;
        _options.ConnectRetry = 1;
        _options.KeepAlive = KeepAliveSeconds;
        _options.AllowAdmin = true;
    }

    /// <summary>The server's settings under which it would forget runs.</summary>
    public static async Task<IEnumerable<string>> RisksAsync(IConnectionMultiplexer redis)
    {
        try
        {
            var info = (await redis.GetDatabase().ExecuteAsync("INFO")).ToString();
            (string Sign, string Risk)[] risks =
            [
                ("aof_enabled:0", "Redis has no append-only file (set 'appendonly yes')."),
                ("maxmemory_policy:allkeys", "Redis evicts keys when it is full (set 'maxmemory-policy noeviction')."),
            ];
            return risks
                .Where(known => info.Contains(known.Sign, StringComparison.Ordinal))
                .Select(known => known.Risk);
        }
        catch (RedisServerException)
        {
            // A managed service may keep its settings to itself.
            return [];
        }
    }

    /// <summary>Waits for a Redis that is still starting. The connection mends itself from then on.</summary>
    /// <exception cref="InvalidInputException">
    /// Redis refused the password, or its certificate is not trusted.
    /// </exception>
    /// <exception cref="IOException">It did not answer in time.</exception>
    public async Task<IConnectionMultiplexer> ConnectAsync(
        TimeSpan timeout,
        ILogger logger,
        CancellationToken cancellation
    )
    {
        var deadline = Environment.TickCount64 + timeout.TotalMilliseconds;
        for (var attempt = 0; ; attempt++)
        {
            ConnectionMultiplexer? redis = null;
            try
            {
                redis = await ConnectionMultiplexer.ConnectAsync(_options).WaitAsync(cancellation);

                // Redis accepts connections while it loads its file, but no commands.
                await redis.GetDatabase().KeyExistsAsync("rns");
                return redis;
            }
            catch (Exception error) when (error is RedisException or TimeoutException)
            {
                redis?.Dispose();
                if (error is RedisConnectionException { FailureType: ConnectionFailureType.AuthenticationFailure })
                {
                    var suspects = _options.Ssl ? "RNS_REDIS_PASSWORD and the certificates" : "RNS_REDIS_PASSWORD";
                    throw new InvalidInputException($"Authentication with Redis at {this} failed. Check {suspects}.");
                }

                if (Environment.TickCount64 > deadline)
                {
                    throw new IOException(
                        $"Redis at {this} does not answer. "
                            + "Check that it is running, and whether it expects TLS or a password."
                    );
                }
            }

            if (attempt == 0)
            {
                LogWaiting(logger, this);
            }

            await Task.Delay(RetryMilliseconds, cancellation);
        }
    }

    public override string ToString() => string.Join(", ", _options.EndPoints.Select(EndPointCollection.ToString));

    /// <summary>
    /// Returns null for a string that cannot be used. The library's own errors are not shown, as they quote a string
    /// that may hold a password. It also takes a stray password or a URL for a host name, so those are checked here.
    /// </summary>
    private static ConfigurationOptions? Parse(string connection)
    {
        try
        {
            var options = ConfigurationOptions.Parse(connection);
            var plausible = options.EndPoints.All(endpoint =>
                endpoint is not DnsEndPoint dns || Uri.CheckHostName(dns.Host) != UriHostNameType.Unknown
            );
            return options.EndPoints.Count > 0 && plausible && !connection.Contains("://", StringComparison.Ordinal)
                ? options
                : null;
        }
        catch (Exception error) when (error is ArgumentException or FormatException)
        {
            return null;
        }
    }

    [LoggerMessage(LogLevel.Warning, "Waiting for Redis at {Address}.")]
    private static partial void LogWaiting(ILogger logger, RedisAddress address);
}
