using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace RnS.Hosting.Tls;

/// <summary>A certificate with its private key and any intermediate certificates that follow it in its file.</summary>
internal sealed class TlsIdentity
{
    private TlsIdentity(SslStreamCertificateContext context) => Context = context;

    public SslStreamCertificateContext Context { get; }

    public X509Certificate2 Certificate => Context.TargetCertificate;

    /// <summary>Reads PEM files. The key may be in the certificate's file.</summary>
    /// <exception cref="InvalidInputException">A file is unreadable, or the key is not the certificate's.</exception>
    public static TlsIdentity Load(string certificate, string? key)
    {
        var chain = TlsAuthority.ReadCertificates(certificate);
        try
        {
            // Windows cannot use a key straight from PEM for TLS; it can after a trip through PKCS #12.
            using var pem = X509Certificate2.CreateFromPemFile(certificate, key);
            return new(
                SslStreamCertificateContext.Create(
                    X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null),
                    chain,
                    offline: true
                )
            );
        }
        catch (Exception error)
            when (error is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(
                $"{key ?? certificate}: cannot read an unencrypted PEM key for the certificate in {certificate}. "
                    + $"{error.Message}"
            );
        }
    }
}
