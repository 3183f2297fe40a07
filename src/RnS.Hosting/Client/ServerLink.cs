using System.Net;
using System.Text.Json;
using RnS.Hosting.Http;
using RnS.Hosting.Tls;
using RnS.Results;
using RnS.Storage;

namespace RnS.Hosting.Client;

/// <summary>
/// HTTP to any of a cluster's servers. Every call of the API is safe to repeat, so one that meets an outage is sent
/// again, to the next server. Servers that have never answered are more likely mistyped than down, and get no wait.
/// </summary>
internal sealed class ServerLink : IDisposable
{
    private const int ReadBufferSize = 1 << 16;

    /// <summary>
    /// A long experiment takes time to send and to parse, so a call gets 10 s more for each megabyte.
    /// </summary>
    private const double BodyCharactersPerSecond = 1e5;

    /// <summary>
    /// How long a server may send nothing. It is longer than an Orleans call may take, so that a server that is only
    /// waiting for one gets to say so.
    /// </summary>
    private static readonly TimeSpan IdleTimeout = TimeSpan.FromSeconds(40);

    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(500);
    private readonly Uri[] _servers;
    private readonly HttpClient _http;
    private int _current;
    private int _failures;
    private long _failingSince;
    private bool _reached;

    /// <param name="servers">URLs, separated by commas.</param>
    /// <param name="token">The servers' token, if they have one.</param>
    /// <param name="authority">Trusted for HTTPS in place of the system's authorities.</param>
    public ServerLink(string servers, string? token = null, TlsAuthority? authority = null)
    {
        _servers = [.. servers.Split(',', StringSplitOptions.TrimEntries).Select(ParseUrl)];
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = !_servers.All(server => server.IsLoopback),
            ConnectTimeout = ConnectTimeout,
            SslOptions = { CertificateChainPolicy = authority?.Policy() },
        };
        _http = new(handler) { Timeout = Timeout.InfiniteTimeSpan };
        _http.DefaultRequestHeaders.Authorization = string.IsNullOrEmpty(token) ? null : new("Bearer", token);
    }

    /// <summary>How long an outage is waited out.</summary>
    public TimeSpan OutageTimeout { get; set; } = TimeSpan.FromMinutes(1);

    /// <summary>Told when contact is lost, and when it is back.</summary>
    public Action<string>? Notify { get; init; }

    /// <summary>The body of the answer, or null for a 404.</summary>
    public async Task<byte[]?> CallAsync(HttpMethod method, string path, string? body, CancellationToken cancellation)
    {
        while (true)
        {
            using var idleTimeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            try
            {
                using var response = await OpenAsync(method, path, body, idleTimeout);
                return response is null ? null : await ReadAsync(response, idleTimeout);
            }
            catch (Exception error) when (IsOutage(error, cancellation))
            {
                await RecoverAsync(error, cancellation);
            }
        }
    }

    /// <summary>
    /// Makes one attempt, and returns when the headers of a successful answer have come. Returns null for a 404.
    /// <paramref name="idleTimeout"/> is set to cancel the call if the server sends nothing.
    /// </summary>
    public async Task<HttpResponseMessage?> OpenAsync(
        HttpMethod method,
        string path,
        string? body,
        CancellationTokenSource idleTimeout
    )
    {
        using var request = new HttpRequestMessage(method, new Uri(_servers[_current], RunRoutes.Prefix[1..] + path));
        if (body is not null)
        {
            // Asking first lets a refusal arrive as one, and not as a connection reset in mid-upload.
            request.Headers.ExpectContinue = true;
            request.Content = new StringContent(body, null, "application/json");
        }

        idleTimeout.CancelAfter(IdleTimeout + TimeSpan.FromSeconds((body?.Length ?? 0) / BodyCharactersPerSecond));
        var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, idleTimeout.Token);
        _reached = true;
        if (!response.IsSuccessStatusCode)
        {
            using (response)
            {
                var problems = await ReadProblemsAsync(response, idleTimeout);
                if (response.StatusCode == HttpStatusCode.NotFound && problems is not null)
                {
                    return null;
                }

                throw Refusal(response.StatusCode, problems);
            }
        }

        if (_failures > 0)
        {
            Notify?.Invoke($"Connected to {_servers[_current]}.");
        }

        _failures = 0;
        return response;
    }

    public static bool IsOutage(Exception error, CancellationToken cancellation) =>
        error is HttpRequestException or IOException or OperationCanceledException
        && !cancellation.IsCancellationRequested;

    /// <summary>Moves on to the next server, after a pause.</summary>
    /// <exception cref="ServerException">There is no point in trying again.</exception>
    public async Task RecoverAsync(Exception error, CancellationToken cancellation)
    {
        var cause = error is OperationCanceledException ? "no answer" : error.GetBaseException().Message.TrimEnd('.');
        var reason = $"{_servers[_current]}: {cause}.";

        // A request that broke off after it was sent may have started a run, which must not be left unwatched.
        _reached |= error is HttpRequestException { HttpRequestError: HttpRequestError.ResponseEnded };
        if (_failures == 0)
        {
            _failingSince = Environment.TickCount64;
        }

        _failures++;
        var failingFor = TimeSpan.FromMilliseconds(Environment.TickCount64 - _failingSince);
        var givesUp = _reached ? failingFor > OutageTimeout : _failures >= _servers.Length;
        if (givesUp)
        {
            throw new ServerException($"Cannot reach {reason}");
        }

        if (_failures == 1)
        {
            Notify?.Invoke($"{reason} Trying again.");
        }

        _current = (_current + 1) % _servers.Length;
        await Task.Delay(RetryDelay, cancellation);
    }

    public void Dispose() => _http.Dispose();

    private static Uri ParseUrl(string text)
    {
        if (
            !Uri.TryCreate(text.TrimEnd('/') + "/", UriKind.Absolute, out var url)
            || url is not { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" }
        )
        {
            throw new InvalidInputException(
                "--server must be a URL such as http://127.0.0.1:8080, or several separated by commas. "
                    + "A token goes in RNS_TOKEN."
            );
        }

        return url;
    }

    /// <summary>The problems that an error lists, or null if it is not an RnS server's.</summary>
    private static async Task<IReadOnlyList<string>?> ReadProblemsAsync(
        HttpResponseMessage response,
        CancellationTokenSource idleTimeout
    )
    {
        if (response.Content.Headers.ContentType?.MediaType != ProblemReport.ContentType)
        {
            return null;
        }

        var body = await ReadAsync(response, idleTimeout);
        return JsonSerializer.Deserialize<ProblemReport>(body, Json.Compact)?.Problems;
    }

    private static async Task<byte[]> ReadAsync(HttpResponseMessage response, CancellationTokenSource idleTimeout)
    {
        using var content = new MemoryStream();
        await using var stream = await response.Content.ReadAsStreamAsync(idleTimeout.Token);
        var buffer = new byte[ReadBufferSize];
        while (true)
        {
            var count = await stream.ReadAsync(buffer, idleTimeout.Token);
            if (count == 0)
            {
                return content.ToArray();
            }

            content.Write(buffer, 0, count);
            idleTimeout.CancelAfter(IdleTimeout);
        }
    }

    private Exception Refusal(HttpStatusCode status, IReadOnlyList<string>? problems)
    {
        var reason = problems is { Count: > 0 } ? problems[0] : null;
        if (status is HttpStatusCode.BadGateway or HttpStatusCode.ServiceUnavailable or HttpStatusCode.GatewayTimeout)
        {
            // This type counts as an outage, so the call is sent again.
            return new HttpRequestException(reason ?? $"status {(int)status}");
        }

        if (reason is null)
        {
            return new ServerException(
                $"{_servers[_current]} answered with status {(int)status}, and not as an RnS server would."
            );
        }

        return status switch
        {
            HttpStatusCode.Conflict => new RunConflictException(reason),
            HttpStatusCode.BadRequest
            or HttpStatusCode.Unauthorized
            or HttpStatusCode.Forbidden
            or HttpStatusCode.MethodNotAllowed
            or HttpStatusCode.RequestEntityTooLarge => new InvalidInputException(problems!),
            _ => new ServerException($"{_servers[_current]}: {reason}"),
        };
    }
}

internal sealed class ServerException(string message) : Exception(message);
