using System.Net;
using System.Net.Sockets;
using RnS.Hosting.Http;
using RnS.Hosting.Tls;

namespace RnS.Hosting.Cluster;

/// <summary>The settings of a cluster's silo. Not a record, whose text would show the token.</summary>
internal sealed class SiloOptions
{
    public const string DefaultCluster = "rns";

    public required RedisAddress Redis { get; init; }

    public required int Workers { get; init; }

    /// <summary>Clusters with different ids can share one Redis.</summary>
    public string Cluster { get; init; } = DefaultCluster;

    public IPAddress Bind { get; init; } = IPAddress.Loopback;

    /// <summary>The address or host name at which other silos reach this one.</summary>
    public string? Advertise { get; init; }

    /// <summary>For each port, 0 picks a free one.</summary>
    public int SiloPort { get; init; }

    public int GatewayPort { get; init; }

    public int HttpPort { get; init; }

    /// <summary>The folder of installed models.</summary>
    public string? Models { get; init; }

    public string? Token { get; init; }

    /// <summary>Turns on HTTPS.</summary>
    public TlsIdentity? Identity { get; init; }

    /// <summary>With <see cref="Identity"/>, turns on mutual TLS between silos and to Orleans clients.</summary>
    public TlsAuthority? Authority { get; init; }

    public MutualTls? MutualTls => Identity is not null && Authority is not null ? new(Identity, Authority) : null;

    /// <summary>
    /// Whether Orleans clients are let in. They cannot send a token, so they get in only by certificate, or where HTTP
    /// needs no token either.
    /// </summary>
    public bool OpensGateway => MutualTls is not null || (IPAddress.IsLoopback(Bind) && string.IsNullOrEmpty(Token));

    /// <exception cref="InvalidInputException">It lists every setting that cannot be used.</exception>
    public void Check()
    {
        var errors = ValidationErrors().ToList();
        if (errors.Count > 0)
        {
            throw new InvalidInputException(errors);
        }
    }

    /// <summary>Orleans knows a silo by an IP address, so a name is looked up once, here.</summary>
    /// <exception cref="InvalidInputException">No address that other silos could use was given or found.</exception>
    public async Task<IPAddress> AdvertisedAddressAsync()
    {
        if (Advertise is null && !IsWildcard(Bind))
        {
            return Bind;
        }

        var name = Advertise ?? Dns.GetHostName();
        var found = (await LookUpAsync(name))
            .Where(address =>
                !IsWildcard(address) && (address.AddressFamily == Bind.AddressFamily || Bind.Equals(IPAddress.IPv6Any))
            )
            .Where(address => Advertise is not null || !(IPAddress.IsLoopback(address) || address.IsIPv6LinkLocal))
            .MinBy(address => address.AddressFamily);
        if (found is null)
        {
            throw new InvalidInputException(
                $"'{name}' gives no address at which other silos could reach this one, bound to {Bind}. "
                    + "Name one with --advertise."
            );
        }

        if (IPAddress.IsLoopback(Bind) && !found.Equals(Bind))
        {
            throw new InvalidInputException(
                $"--advertise is {found}, but the silo listens only on {Bind}. Set --bind too."
            );
        }

        return found;
    }

    private static bool IsWildcard(IPAddress address) =>
        address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);

    private static async Task<IPAddress[]> LookUpAsync(string name)
    {
        try
        {
            return IPAddress.TryParse(name, out var literal) ? [literal] : await Dns.GetHostAddressesAsync(name);
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            return [];
        }
    }

    private IEnumerable<string> ValidationErrors()
    {
        if (!RunIds.IsValid(Cluster))
        {
            yield return $"--cluster must be {RunIds.Rule}.";
        }

        if (AccessGuard.ValidationError(Bind, Token) is { } accessError)
        {
            yield return accessError;
        }

        if (Models is not null && !Directory.Exists(Models))
        {
            yield return $"--models: there is no folder '{Models}'.";
        }

        if (Authority is not null && Identity is null)
        {
            yield return "--tls-ca needs this silo's own certificate: give --tls-cert and --tls-key.";
        }

        if (MutualTls?.ValidationError() is { } error)
        {
            yield return $"--tls-cert: {error}";
        }
    }
}
