using System.Globalization;
using System.Text;

namespace RnS.Experiments;

/// <summary>How to read text that is not Unicode. Unicode is always recognised and read as such.</summary>
/// <param name="CodePage">The encoding that the user named; null to assume Windows-1252.</param>
/// <param name="Notify">Is told, in a sentence, of each file whose code page had to be assumed.</param>
internal sealed record TextDecoding(Encoding? CodePage = null, Action<string>? Notify = null)
{
    static TextDecoding() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>The encoding with a name such as windows-1251, cp1251, 1251 or shift_jis; null for no name.</summary>
    /// <exception cref="InvalidInputException">There is no such encoding.</exception>
    public static Encoding? Named(string? name)
    {
        if (name is null)
        {
            return null;
        }

        var digits = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
        try
        {
            if (int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number > 0)
            {
                return Encoding.GetEncoding(number);
            }

            // Python and R also spell these two in ways that .NET does not know.
            return name.ToLowerInvariant() switch
            {
                "utf8" => Encoding.UTF8,
                "latin-1" => Encoding.Latin1,
                _ => Encoding.GetEncoding(name),
            };
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InvalidInputException(
                $"--encoding: There is no encoding {InputErrors.Quote(name)}. "
                    + "Give a name such as windows-1251, iso-8859-2 or shift_jis."
            );
        }
    }
}
