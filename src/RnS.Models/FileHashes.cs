using System.Security.Cryptography;

namespace RnS.Models;

/// <summary>The fingerprint of a model's files.</summary>
internal static class FileHashes
{
    /// <summary>The SHA-256 of each name that is a readable file with something in it.</summary>
    public static IReadOnlyDictionary<string, string> Of(IEnumerable<string> names, string directory)
    {
        var hashes = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var name in names)
        {
            if (Hash(Path.Combine(directory, name)) is { } hash)
            {
                hashes[name] = hash;
            }
        }

        return hashes;
    }

    private static string? Hash(string path)
    {
        try
        {
            // Pipes and devices have no length, and reading them might never end. /dev/stdout and its like are skipped
            // too, as they may lead to a file that RnS itself is writing.
            if (
                !File.Exists(path)
                || path.StartsWith("/dev/std", StringComparison.Ordinal)
                || (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path))
                    is not FileInfo { Length: > 0 }
            )
            {
                return null;
            }

            using var stream = new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete
            );
            return Convert.ToHexStringLower(SHA256.HashData(stream));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
