using System.Net;
using RnS.Experiments.Files;
using RnS.Hosting.Dashboard;
using RnS.Hosting.Tls;

namespace RnS.Hosting.Http;

/// <summary>Where the web server listens and whom it lets in. Not a record, whose text would show the token.</summary>
/// <param name="endpoint">Port 0 picks a free port.</param>
internal sealed class WebOptions(IPEndPoint endpoint)
{
    public const long BodyLimit = 256L << 20;

    public IPEndPoint Endpoint => endpoint;

    /// <summary>Required off loopback. Once set, it is asked for on loopback too.</summary>
    public string? Token { get; init; }

    public TlsIdentity? Tls { get; init; }

    /// <summary>What a submitted experiment may name. Without it the API only reads.</summary>
    public ModelPolicy? Submissions { get; init; }

    /// <summary>Set if the server ends with its one run, which the page then opens on.</summary>
    public SingleRunPage? SingleRunPage { get; init; }

    /// <summary>Why runs cannot be served just now, or null if they can.</summary>
    public Func<string?> NotReady { get; init; } = () => null;
}
