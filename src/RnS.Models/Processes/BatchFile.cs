using System.Buffers;

namespace RnS.Models.Processes;

/// <summary>
/// Starts a Windows batch file, which only <c>cmd.exe</c> can run. No quoting makes its special characters safe, as
/// the file's own <c>%~1</c> or <c>"%1"</c> undoes the quotes, so an argument that holds one is refused.
/// </summary>
internal static class BatchFile
{
    /// <summary>No AutoRun commands, no expansion of <c>!name!</c>, and only the outermost quotes removed.</summary>
    private const string Switches = "/d /v:off /s /c";

    private static readonly SearchValues<char> Special = SearchValues.Create("&|<>^\"%!\r\n");

    /// <summary>These divide a batch file's arguments or end a block, unless they are quoted.</summary>
    private static readonly SearchValues<char> Delimiters = SearchValues.Create(" \t\v\f,;=()\u00A0\u00FF");

    public static string Interpreter => Path.Combine(Environment.SystemDirectory, "cmd.exe");

    /// <summary>Windows ignores dots and spaces at the end of a file's name.</summary>
    public static bool Is(string path) =>
        Path.GetExtension(path.TrimEnd('.', ' ')).ToUpperInvariant() is ".BAT" or ".CMD";

    /// <summary>The command line for <see cref="Interpreter"/>.</summary>
    /// <exception cref="IOException">The path or an argument would be read as more than text.</exception>
    public static string CommandLine(string path, IEnumerable<string> arguments)
    {
        // The path stays within its quotes, where only these two keep their meaning.
        if (path.AsSpan().ContainsAny('%', '"'))
        {
            throw new IOException($"cmd.exe cannot run a batch file whose path holds % or a quote: {path}");
        }

        var words = arguments.Select(Quote).Prepend($"\"{path}\"");
        return $"{Switches} \"{string.Join(' ', words)}\"";
    }

    private static string Quote(string argument)
    {
        if (argument.AsSpan().ContainsAny(Special))
        {
            throw new IOException(
                $"cmd.exe, which runs batch files, would take the argument '{argument}' for a command. Leave out "
                    + "& | < > ^ \" % ! and line breaks, start the program itself, or put the value in a template"
            );
        }

        if (argument.Length > 0 && !argument.AsSpan().ContainsAny(Delimiters))
        {
            return argument;
        }

        // If the file passes the argument on, a program would read a final backslash as escaping the quote.
        var backslashes = argument[argument.TrimEnd('\\').Length..];
        return $"\"{argument}{backslashes}\"";
    }
}
