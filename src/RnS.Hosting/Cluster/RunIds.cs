using System.Globalization;
using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace RnS.Hosting.Cluster;

/// <summary>A run's id is a plain word, since it goes into routes, Redis keys, grain keys and metric labels. So is a cluster's.</summary>
internal static partial class RunIds
{
    public const string Rule = "1 to 64 letters, digits, '-' and '_', starting with a letter or digit";

    public static bool IsValid(string id) => Word().IsMatch(id);

    /// <exception cref="InvalidInputException">It is not a plain word.</exception>
    public static string Check(string id) =>
        IsValid(id) ? id : throw new InvalidInputException($"A run's id must be {Rule}.");

    /// <summary>A new id that starts with the experiment's name and sorts by time.</summary>
    public static string Draw(string name)
    {
        var stem = Punctuation().Replace(name, "-").Trim('-') is { Length: > 0 } plain
            ? plain[..Math.Min(plain.Length, 32)]
            : "run";
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{stem}-{DateTime.UtcNow:yyyyMMdd-HHmmss}-{RandomNumberGenerator.GetHexString(6, lowercase: true)}"
        );
    }

    [GeneratedRegex(@"\A[A-Za-z0-9][A-Za-z0-9_-]{0,63}\z")]
    private static partial Regex Word();

    [GeneratedRegex("[^A-Za-z0-9]+")]
    private static partial Regex Punctuation();
}
