using System.Text;
using System.Text.Unicode;
using RnS.Settings;

namespace RnS.Models.Commands;

/// <summary>
/// An input file with placeholders. It is read once, when the model is opened. Every byte outside the placeholders is
/// written back as it was, so that its encoding and line ends stay those that the program expects.
/// </summary>
internal sealed class InputTemplate
{
    private const int MaxMegabytes = 64;

    private readonly Encoding _encoding;

    private InputTemplate(TemplateSpec spec, byte[] bytes)
    {
        Source = spec.Source;
        Target = PlaceholderText.OfArgument(spec.Target);
        _encoding = EncodingOf(bytes);
        Content = PlaceholderText.OfFile(_encoding.GetString(bytes));
    }

    public string Source { get; }

    /// <summary>The name of the file to write.</summary>
    public PlaceholderText Target { get; }

    public PlaceholderText Content { get; }

    /// <summary>The template; or null, with an error added.</summary>
    public static InputTemplate? Open(TemplateSpec spec, string directory, List<ValidationError> errors)
    {
        InputTemplate? Refuse(string message)
        {
            errors.Add(new("model.templates", message));
            return null;
        }

        var file = new FileInfo(Path.Combine(directory, spec.Source));
        if (!file.Exists)
        {
            return Refuse(
                $"There is no template '{spec.Source}' in {directory}. Write {{file to make: its template}}."
            );
        }

        if (file.Length > MaxMegabytes << 20)
        {
            return Refuse($"The template '{spec.Source}' is larger than the limit of {MaxMegabytes} MB.");
        }

        try
        {
            return new(spec, File.ReadAllBytes(file.FullName));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return Refuse($"The template '{spec.Source}' cannot be read. {error.Message}");
        }
    }

    /// <summary>Whether the text can go in. In a file of an unknown code page, only ASCII is certain.</summary>
    public bool CanHold(string text) => _encoding.CodePage != Encoding.Latin1.CodePage || Ascii.IsValid(text);

    public byte[] Fill(Func<Placeholder, string?> valueOf) => _encoding.GetBytes(Content.Fill(valueOf));

    /// <summary>Latin-1 stands for any code page, as it gives each byte a character of its own.</summary>
    private static Encoding EncodingOf(byte[] bytes) =>
        ResultFile.Utf16Of(bytes) ?? (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1);
}
