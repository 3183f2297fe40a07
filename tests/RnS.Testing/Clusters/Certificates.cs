using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace RnS.Testing.Clusters;

/// <summary>A private authority, and a certificate that it signed for loopback, as PEM files.</summary>
internal sealed record Certificates(string Authority, string Certificate, string Key)
{
    public static Certificates Issue(TempFolder folder, string name)
    {
        var notBefore = DateTimeOffset.UtcNow.AddDays(-1);
        var notAfter = DateTimeOffset.UtcNow.AddDays(1);
        using var rootKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var rootRequest = new CertificateRequest($"CN={name} authority", rootKey, HashAlgorithmName.SHA256);
        rootRequest.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using var root = rootRequest.CreateSelfSigned(notBefore, notAfter);

        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(names.Build());
        using var leaf = request.Create(root, notBefore, notAfter, serialNumber: [1]);
        return new(
            folder.Write($"{name}/ca.pem", root.ExportCertificatePem()),
            folder.Write($"{name}/cert.pem", leaf.ExportCertificatePem()),
            folder.Write($"{name}/key.pem", key.ExportPkcs8PrivateKeyPem())
        );
    }
}
