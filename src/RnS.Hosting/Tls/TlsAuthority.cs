using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace RnS.Hosting.Tls;

/// <summary>The certificate authorities in one PEM file, trusted in place of the system's.</summary>
internal sealed class TlsAuthority(string path)
{
    private readonly X509Certificate2Collection _certificates = ReadCertificates(path);

    /// <exception cref="InvalidInputException">The file is unreadable or holds no certificate.</exception>
    public static X509Certificate2Collection ReadCertificates(string path)
    {
        try
        {
            var certificates = new X509Certificate2Collection();
            certificates.ImportFromPemFile(path);
            if (certificates.Count == 0)
            {
                throw new InvalidInputException($"{path}: there is no PEM certificate in this file.");
            }

            return certificates;
        }
        catch (Exception error)
            when (error is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException($"{path}: cannot read the certificate. {error.Message}");
        }
    }

    /// <summary>
    /// A private authority seldom publishes revocations, and a peer's certificate must not make us fetch anything.
    /// </summary>
    public X509ChainPolicy Policy()
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(_certificates);
        return policy;
    }
}
