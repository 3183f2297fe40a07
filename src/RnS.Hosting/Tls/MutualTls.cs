using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace RnS.Hosting.Tls;

/// <summary>
/// TLS between silos and to Orleans clients, in which each side shows a certificate signed by the cluster's authority.
/// </summary>
internal sealed class MutualTls(TlsIdentity identity, TlsAuthority authority)
{
    private const string ServerAuthenticationOid = "1.3.6.1.5.5.7.3.1";
    private const string ClientAuthenticationOid = "1.3.6.1.5.5.7.3.2";

    /// <summary>
    /// Why other silos would refuse this certificate, or null if they would accept it. It is checked at the start,
    /// because a refusal later would look like a network fault.
    /// </summary>
    public string? ValidationError()
    {
        using var chain = new X509Chain { ChainPolicy = authority.Policy() };
        chain.ChainPolicy.ExtraStore.AddRange(identity.Context.IntermediateCertificates.ToArray());
        chain.ChainPolicy.ApplicationPolicy.Add(new(ServerAuthenticationOid));
        chain.ChainPolicy.ApplicationPolicy.Add(new(ClientAuthenticationOid));
        if (chain.Build(identity.Certificate))
        {
            return null;
        }

        return "the certificate must be current, signed by --tls-ca, and valid for both servers and clients "
            + $"({string.Join(", ", chain.ChainStatus.Select(status => status.Status))}).";
    }

    public void Configure(TlsOptions tls)
    {
        tls.LocalCertificate = identity.Certificate;
        tls.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;

        // Silos reach each other at addresses that no certificate can know in advance, so the authority alone decides.
        tls.RemoteCertificateValidation = (_, _, errors) =>
            (errors & ~SslPolicyErrors.RemoteCertificateNameMismatch) == SslPolicyErrors.None;
        tls.OnAuthenticateAsServer = (_, options) =>
        {
            var server = (SslServerAuthenticationOptions)options.SslServerAuthenticationOptions;
            server.ServerCertificateSelectionCallback = null;
            server.ServerCertificate = null;
            server.ServerCertificateContext = identity.Context;
            server.CertificateChainPolicy = authority.Policy();
        };
        tls.OnAuthenticateAsClient = (_, options) =>
        {
            var client = (SslClientAuthenticationOptions)options.SslClientAuthenticationOptions;
            client.TargetHost = "rns";
            client.ClientCertificates = null;
            client.ClientCertificateContext = identity.Context;
            client.CertificateChainPolicy = authority.Policy();
        };
    }
}
