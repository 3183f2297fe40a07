using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;

namespace RnS.Hosting.Http;

/// <summary>
/// Decides who may use the server: holders of the token or, if there is none, programs on this machine but not web
/// pages.
/// </summary>
internal sealed class AccessGuard
{
    private const string Scheme = "Bearer ";
    private readonly byte[]? _tokenHash;

    /// <exception cref="InvalidInputException">The server would be open to the network.</exception>
    public AccessGuard(WebOptions options)
    {
        _tokenHash = string.IsNullOrEmpty(options.Token) ? null : Hash(options.Token);
        if (ValidationError(options.Endpoint.Address, options.Token) is { } error)
        {
            throw new InvalidInputException(error);
        }
    }

    /// <summary>The metadata of a health probe, which answers anyone.</summary>
    public static object Probe { get; } = new();

    public static string? ValidationError(IPAddress address, string? token) =>
        IPAddress.IsLoopback(address) || !string.IsNullOrEmpty(token)
            ? null
            : $"Listening on {address}, which is not loopback, needs a token: set RNS_TOKEN to a long random string.";

    public Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        var headers = context.Response.Headers;
        headers.CacheControl = "no-store";
        headers.XContentTypeOptions = "nosniff";
        headers.XFrameOptions = "DENY";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        return Refusal(context) is { } refusal ? refusal.ExecuteAsync(context) : next(context);
    }

    /// <summary>Hashes have one length, so comparing them in fixed time hides the token's length too.</summary>
    private static byte[] Hash(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));

    /// <summary>
    /// Whether the request was addressed to this machine. A page whose own name was pointed at loopback (DNS rebinding)
    /// counts as same-origin, but still sends that name as the host.
    /// </summary>
    private static bool IsLoopback(HostString host) =>
        host.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host.Host, out var address) && IPAddress.IsLoopback(address));

    /// <summary>
    /// Whether a browser sent the request for another site's page. Browsers set these headers, and pages cannot.
    /// Another port of localhost is "same-site", and is refused too.
    /// </summary>
    private static bool IsFromAnotherPage(HttpRequest request) =>
        request.Headers["Sec-Fetch-Site"].Any(site => site is not ("same-origin" or "none"))
        || request.Headers.Origin.Any(origin =>
            !string.Equals(origin, $"{request.Scheme}://{request.Host}", StringComparison.OrdinalIgnoreCase)
        );

    private IResult? Refusal(HttpContext context)
    {
        var metadata = context.GetEndpoint()?.Metadata;
        if (metadata?.Contains(Probe) == true)
        {
            return null;
        }

        if (_tokenHash is null && !IsLoopback(context.Request.Host))
        {
            return ProblemResponses.Create(
                StatusCodes.Status403Forbidden,
                "A server with no token answers only to localhost or a loopback address."
            );
        }

        if (metadata?.GetMetadata<IAllowAnonymous>() is not null)
        {
            return null;
        }

        // A browser never adds a bearer token by itself, so where one is needed no other page can act for the user.
        if (_tokenHash is null)
        {
            return IsFromAnotherPage(context.Request)
                ? ProblemResponses.Create(StatusCodes.Status403Forbidden, "Requests from other web pages are refused.")
                : null;
        }

        if (
            context.Request.Headers.Authorization is [{ } header]
            && header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            && CryptographicOperations.FixedTimeEquals(Hash(header[Scheme.Length..].Trim()), _tokenHash)
        )
        {
            return null;
        }

        context.Response.Headers.WWWAuthenticate = "Bearer";
        return ProblemResponses.Create(
            StatusCodes.Status401Unauthorized,
            "The token is missing or wrong. rns reads it from RNS_TOKEN; "
                + "other clients send 'Authorization: Bearer TOKEN'."
        );
    }
}
