namespace RnS.Models.Commands;

/// <summary>Recognises a Windows path whose backslashes YAML or JSON has read as escapes.</summary>
internal static class BackslashEscapes
{
    public const string Advice =
        @"Between double quotes a backslash starts an escape such as \b or \r. "
        + @"Use single quotes in YAML, as in '.\bin\run.exe', or write / in a path.";

    /// <summary>YAML's <c>\L</c> and <c>\P</c> give Unicode's line and paragraph separators.</summary>
    public static bool AnyIn(string text) => text.Any(c => char.IsControl(c) || c is '\u2028' or '\u2029');
}
