using System.Net;
using System.Text.Json;
using RnS.Hosting.Cluster;
using RnS.Hosting.Http;
using RnS.Results;
using RnS.Storage;

namespace RnS.Hosting.Client;

/// <summary>
/// HTTP to any of a cluster's servers. Every call of the API is safe to repeat, so one that meets an outage is sent
/// again, to the next server. Servers that have never answered are more likely mistyped than down, and get no wait.
/// </summary>
internal sealed class ServerLink : IDisposable
{
    /// <summary>Longer than an Orleans call may take, so that a server that is only waiting gets to say so.</summary>
    public static readonly TimeSpan Silence = TimeSpan.FromSeconds(40);

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);
    private readonly Uri[] _servers;
    private readonly HttpClient _http;
    private int _current,
        _failures;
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
            ConnectTimeout = TimeSpan.FromSeconds(10),
            SslOptions = { CertificateChainPolicy = authority?.Policy() },
        };
        _http = new(handler) { Timeout = Timeout.InfiniteTimeSpan };
        _http.DefaultRequestHeaders.Authorization = string.IsNullOrEmpty(token) ? null : new("Bearer", token);
    }

    /// <summary>How long an outage is waited out.</summary>
    public TimeSpan Patience { get; set; } = TimeSpan.FromMinutes(1);

    /// <summary>Told when contact is lost, and when it is back.</summary>
    public Action<string>? Notify { get; init; }

    /// <summary>The body of the answer, or null for a 404.</summary>
    public async Task<byte[]?> CallAsync(HttpMethod method, string path, string? body, CancellationToken cancellation)
    {
        while (true)
        {
            using var silence = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            try
            {
                using var response = await OpenAsync(method, path, body, silence);
                return response is null ? null : await ReadAsync(response, silence);
            }
            catch (Exception error) when (IsOutage(error, cancellation))
            {
                await RecoverAsync(error, cancellation);
            }
        }
    }

    /// <summary>One attempt, up to the headers of a successful answer. Null for a 404. <paramref name="silence"/> is set to end a hang.</summary>
    public async Task<HttpResponseMessage?> OpenAsync(
        HttpMethod method,
        string path,
        string? body,
        CancellationTokenSource silence
    )
    {
        using var request = new HttpRequestMessage(method, new Uri(_servers[_current], RunRoutes.Prefix[1..] + path));
        if (body is not null)
        {
            // Asking first lets a refusal arrive as one, and not as a connection reset in mid-upload.
            (request.Content, request.Headers.ExpectContinue) = (
                new StringContent(body, null, "application/json"),
                true
            );
        }

        // A long experiment takes time to send and to read: allow 10 s a megabyte.
        silence.CancelAfter(Silence + TimeSpan.FromSeconds((body?.Length ?? 0) / 1e5));
        var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, silence.Token);
        _reached = true;
        if (!response.IsSuccessStatusCode)
        {
            using (response)
            {
                var problems =
                    response.Content.Headers.ContentType?.MediaType == ProblemReport.ContentType
                        ? JsonSerializer
                            .Deserialize<ProblemReport>(await ReadAsync(response, silence), Json.Compact)
                            ?.Problems
                        : null;
                return response.StatusCode == HttpStatusCode.NotFound && problems is not null
                    ? null
                    : throw Refusal(response.StatusCode, problems);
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
        var reason =
            $"{_servers[_current]}: {(error is OperationCanceledException ? "no answer" : error.GetBaseException().Message.TrimEnd('.'))}.";

        // A request that broke off after it was sent may have started a run, which must not be left unwatched.
        _reached |= error is HttpRequestException { HttpRequestError: HttpRequestError.ResponseEnded };
        _failingSince = _failures++ == 0 ? Environment.TickCount64 : _failingSince;
        if (
            _reached
                ? Environment.TickCount64 - _failingSince > Patience.TotalMilliseconds
                : _failures >= _servers.Length
        )
        {
            throw new ServerException($"Cannot reach {reason}");
        }

        if (_failures == 1)
        {
            Notify?.Invoke($"{reason} Trying again.");
        }

        _current = (_current + 1) % _servers.Length;
        await Task.Delay(Pause, cancellation);
    }

    public void Dispose() => _http.Dispose();

    private static Uri ParseUrl(string text) =>
        Uri.TryCreate(text.TrimEnd('/') + "/", UriKind.Absolute, out var url)
        && url is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" }
            ? url
            : throw new InvalidInputException(
                "--server must be a URL such as http://127.0.0.1:8080, or several separated by commas. A token goes in RNS_TOKEN."
            );

    private static async Task<byte[]> ReadAsync(HttpResponseMessage response, CancellationTokenSource silence)
    {
        using var content = new MemoryStream();
        await using var stream = await response.Content.ReadAsStreamAsync(silence.Token);
        var buffer = new byte[1 << 16];
        while (await stream.ReadAsync(buffer, silence.Token) is > 0 and var count)
        {
            content.Write(buffer, 0, count);
            silence.CancelAfter(Silence);
        }

        return content.ToArray();
    }

    private Exception Refusal(HttpStatusCode status, IReadOnlyList<string>? problems) =>
        ((int)status, problems) switch
        {
            (502 or 503 or 504, _) => new HttpRequestException(
                problems is [var reason, ..] ? reason : $"status {(int)status}"
            ),
            (409, [var reason, ..]) => new RunConflictException(reason),
            (400 or 401 or 403 or 405 or 413, [_, ..]) => new InvalidInputException(problems),
            (_, [var reason, ..]) => new ServerException($"{_servers[_current]}: {reason}"),
            _ => new ServerException(
                $"{_servers[_current]} answered with status {(int)status}, and not as an RnS server would."
            ),
        };
}

internal sealed class ServerException(string message) : Exception(message);
