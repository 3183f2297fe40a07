using System.Net;
using System.Text.Json;
using RnS.Hosting.Http;

namespace RnS.Hosting.Tests.Http;

internal sealed record Answer(int Status, string Body, string? ContentType)
{
    public JsonElement Json => JsonElement.Parse(Body);

    public string Text(string field) => Json.GetProperty(field).GetString()!;
}

/// <summary>A web server on a free loopback port, and plain requests to it.</summary>
internal sealed class ApiRig(WebServer server) : IAsyncDisposable
{
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = server.Url };

    public Uri Url => server.Url;

    public static async Task<ApiRig> StartAsync(
        RedisSilo silo,
        string? token = null,
        bool readOnly = false,
        string? notReady = null
    ) =>
        new(
            await WebServer.StartAsync(
                new(new(IPAddress.Loopback, 0))
                {
                    Token = token,
                    Submissions = readOnly ? null : new(false),
                    NotReady = () => notReady,
                },
                silo.Silo.Services
            )
        );

    /// <summary>Sends a line such as <c>GET /healthz</c>, with headers such as <c>Host: example</c>.</summary>
    public async Task<Answer> SendAsync(string line, string? body = null, params string[] headers)
    {
        using var request = new HttpRequestMessage(new(line.Split(' ')[0]), line.Split(' ')[1])
        {
            Content = body is null ? null : new StringContent(body),
        };
        Assert.All(headers, header =>
            Assert.True(request.Headers.TryAddWithoutValidation(header.Split(": ")[0], header.Split(": ")[1]))
        );
        using var response = await _http.SendAsync(request);
        return new(
            (int)response.StatusCode,
            await response.Content.ReadAsStringAsync(),
            response.Content.Headers.ContentType?.MediaType
        );
    }

    public async ValueTask DisposeAsync()
    {
        _http.Dispose();
        await server.DisposeAsync();
    }
}
