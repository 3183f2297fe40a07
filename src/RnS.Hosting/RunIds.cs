using System.Globalization;
using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace RnS.Hosting;

/// <summary>
/// The ids of runs and clusters. An id is a plain word, since it goes into routes, Redis keys, grain keys and metric
/// labels.
/// </summary>
internal static partial class RunIds
{
    public const string Rule = "1 to 64 letters, digits, '-' and '_', starting with a letter or digit";

    private const int MaxStemLength = 32;
    private const int RandomSuffixLength = 6;

    public static bool IsValid(string id) => Word().IsMatch(id);

    /// <exception cref="InvalidInputException">It is not a plain word.</exception>
    public static string Check(string id)
    {
        if (!IsValid(id))
        {
            throw new InvalidInputException($"A run's id must be {Rule}.");
        }

        return id;
    }

    /// <summary>A new id that starts with the experiment's name and sorts by time.</summary>
    public static string Generate(string name)
    {
        var plain = Punctuation().Replace(name, "-").Trim('-');
        var stem = plain.Length == 0 ? "run" : plain[..Math.Min(plain.Length, MaxStemLength)];
        var suffix = RandomNumberGenerator.GetHexString(RandomSuffixLength, lowercase: true);
        return string.Create(CultureInfo.InvariantCulture, $"{stem}-{DateTime.UtcNow:yyyyMMdd-HHmmss}-{suffix}");
    }

    [GeneratedRegex(@"\A[A-Za-z0-9][A-Za-z0-9_-]{0,63}\z")]
    private static partial Regex Word();

    [GeneratedRegex("[^A-Za-z0-9]+")]
    private static partial Regex Punctuation();
}
