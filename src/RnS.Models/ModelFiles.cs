using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.FileSystemGlobbing;
using RnS.Settings;

namespace RnS.Models;

/// <summary>The further files that a model's <c>files</c> key names by globs.</summary>
internal static class ModelFiles
{
    /// <summary>What RnS and Python write beside a model while it runs.</summary>
    private static readonly string[] Generated = ["runs/**", "**/__pycache__/**", ".git/**"];

    /// <summary>
    /// A glob that matches nothing is a mistake, which would leave the files that it meant unwatched.
    /// </summary>
    public static IEnumerable<ValidationError> Check(UserModelSpec spec) =>
        spec
            .Files.Where(glob => Matches(glob, spec.Directory).Count == 0)
            .Select(glob => new ValidationError(
                "model.files",
                $"No file in {spec.Directory} matches '{glob}'. Give a relative path, in which * stands for part of a "
                    + "name and ** for any folders."
            ));

    /// <summary>
    /// The <paramref name="known"/> hashes with those of the further files. A glob with a wildcard also gets an entry,
    /// for the names that it matches, so that a file that is added counts as a change.
    /// </summary>
    public static IReadOnlyDictionary<string, string> Fingerprint(
        UserModelSpec spec,
        IReadOnlyDictionary<string, string> known
    )
    {
        var hashes = new SortedDictionary<string, string>(known.ToDictionary(), StringComparer.Ordinal);
        foreach (var glob in spec.Files)
        {
            var names = Matches(glob, spec.Directory);
            foreach (var (name, hash) in FileHashes.Of(names, spec.Directory))
            {
                hashes.TryAdd(name, hash);
            }

            if (glob.Contains('*'))
            {
                var list = Encoding.UTF8.GetBytes(string.Join('\n', names));
                hashes[glob] = Convert.ToHexStringLower(SHA256.HashData(list));
            }
        }

        return hashes;
    }

    public static bool Lists(UserModelSpec spec, string file) =>
        spec.Files.Any(glob => Matches(glob, spec.Directory).Contains(file));

    /// <summary>Where an entry of the fingerprint is; null for that of a glob, which is no file.</summary>
    public static string? PathOf(UserModelSpec spec, string entry) =>
        entry.Contains('*') && spec.Files.Contains(entry) ? null : Path.Combine(spec.Directory, entry);

    /// <summary>Paths from the model's folder, in order, and with forward slashes on every platform.</summary>
    private static List<string> Matches(string glob, string directory)
    {
        try
        {
            var matcher = new Matcher(StringComparison.Ordinal).AddInclude(glob);
            if (glob.StartsWith('*'))
            {
                matcher.AddExcludePatterns(Generated);
            }

            return
            [
                .. matcher
                    .GetResultsInFullPath(directory)
                    .Select(path => Path.GetRelativePath(directory, path).Replace(Path.DirectorySeparatorChar, '/'))
                    .Order(StringComparer.Ordinal),
            ];
        }
        catch (Exception error) when (error is ArgumentException or IOException or UnauthorizedAccessException)
        {
            // The matcher refuses a ".." that is not at the start of a glob.
            return [];
        }
    }
}
