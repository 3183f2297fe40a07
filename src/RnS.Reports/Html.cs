using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace RnS.Reports;

/// <summary>
/// Markup. It is made only from templates, in which every hole that is not itself markup is escaped, so users' text
/// stays text.
/// </summary>
internal readonly struct Html
{
    private readonly string? _markup;

    private Html(string markup) => _markup = markup;

    public static Html None => default;

    /// <summary>A hole in an attribute must be inside double quotes.</summary>
    public static Html Of(Template template) => new(template.ToString());

    public static Html Join(IEnumerable<Html> parts) => new(string.Concat(parts));

    /// <summary>A file that was embedded in this assembly.</summary>
    public static Html Resource(string name)
    {
        using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream(name)!);
        return new(reader.ReadToEnd().ReplaceLineEndings("\n"));
    }

    public override string ToString() => _markup ?? "";

    [InterpolatedStringHandler]
    internal readonly struct Template(int literalLength, int formattedCount)
    {
        private readonly StringBuilder _text = new(literalLength + (16 * formattedCount));

        public void AppendLiteral(string markup) => _text.Append(markup);

        public void AppendFormatted(Html markup) => _text.Append(markup._markup);

        public void AppendFormatted<T>(T value, string? format = null) =>
            _text.Append(
                value switch
                {
                    IEnumerable<Html> parts => Join(parts)._markup,
                    IFormattable number => WebUtility.HtmlEncode(number.ToString(format, CultureInfo.InvariantCulture)),
                    _ => WebUtility.HtmlEncode(value?.ToString()),
                }
            );

        public override string ToString() => _text.ToString();
    }
}
