using RnS.Hosting.Cluster;

namespace RnS.Hosting;

/// <summary>
/// How a <see cref="SelectionClient"/> finds a cluster. The properties mirror the flags of <c>rns silo</c>.
/// </summary>
public sealed class ClusterConnection
{
    /// <summary>
    /// The cluster's Redis as a StackExchange.Redis connection string, such as <c>redis:6379,password=…</c>.
    /// </summary>
    public required string Redis { get; init; }

    /// <summary>A PEM file of the authorities to trust for Redis. It turns TLS on.</summary>
    public string? RedisCa { get; init; }

    /// <summary>The cluster's id.</summary>
    public string Cluster { get; init; } = SiloOptions.DefaultCluster;

    /// <summary>A PEM file with this client's certificate, for a cluster that uses mutual TLS.</summary>
    public string? TlsCert { get; init; }

    /// <summary>A PEM file with that certificate's key.</summary>
    public string? TlsKey { get; init; }

    /// <summary>A PEM file of the authority that signed the silos' certificates.</summary>
    public string? TlsCa { get; init; }
}
