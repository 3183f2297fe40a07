using System.Text;
using System.Text.Json;
using RnS.Results;
using Spectre.Console;

namespace RnS.Cli.Shell;

/// <summary>Standard output holds the answer, and standard error everything else.</summary>
internal static class Terminal
{
    private const int LineWidth = 100;

    /// <summary>Makes what goes to a file or a pipe UTF-8, whatever the locale or the console's code page.</summary>
    public static void UseUnicode()
    {
        // With this one encoding .NET writes characters to a Windows console, and leaves its code page as it was.
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = Encoding.Unicode;
        }

        if (Console.IsOutputRedirected)
        {
            Console.SetOut(new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = true });
        }

        if (Console.IsErrorRedirected)
        {
            Console.SetError(new StreamWriter(Console.OpenStandardError()) { AutoFlush = true });
        }
    }

    public static void WriteJson<T>(T document) =>
        Console.Out.WriteLine(JsonSerializer.Serialize(document, Json.Options));

    public static void Write(string text) => Console.Out.WriteLine(Printable(text));

    public static void WriteParagraphs(IEnumerable<string> paragraphs) => Write(string.Join("\n\n", paragraphs));

    public static void Note(string text) => Console.Error.WriteLine(Printable(text));

    /// <summary>Keeps users' text from acting as terminal control codes, or turning the rest of a line round.</summary>
    public static string Printable(string text)
    {
        var lines = text.ReplaceLineEndings("\n").Split('\n');
        return string.Join('\n', lines.Select(line => string.Join('\t', line.Split('\t').Select(PrintablePart))));
    }

    /// <summary>Lines of aligned columns, each indented by two spaces.</summary>
    public static string Table(IEnumerable<string[]> rows)
    {
        var all = rows.Select(row => Array.ConvertAll(row, DisplayNames.OneLine)).ToList();
        var widths = all[0].Select((_, column) => all.Max(row => row[column].GetCellWidth())).ToList();
        string Pad(string cell, int column) => cell + new string(' ', widths[column] - cell.GetCellWidth());
        return string.Join('\n', all.Select(row => "  " + string.Join("  ", row.Select(Pad)).TrimEnd()));
    }

    /// <summary>A system's parameters on one line.</summary>
    public static string Parameters(IReadOnlyDictionary<string, object> parameters) =>
        DisplayNames.OneLine(
            string.Join(", ", parameters.Select(pair => $"{pair.Key} = {SimulatedSystem.Format(pair.Value)}"))
        );

    /// <summary>Breaks a paragraph into lines at its spaces.</summary>
    public static string Wrap(string paragraph)
    {
        var lines = new List<string>();
        foreach (var word in DisplayNames.OneLine(paragraph).Split(' '))
        {
            if (lines.Count > 0 && lines[^1].Length + word.Length < LineWidth)
            {
                lines[^1] += $" {word}";
            }
            else
            {
                lines.Add(word);
            }
        }

        return string.Join('\n', lines);
    }

    public static string WarningParagraph(string warning) => Wrap($"Warning: {warning}");

    /// <summary>A path as the user would type it in a command.</summary>
    public static string QuotePath(string path) => path.Any(char.IsWhiteSpace) ? $"\"{path}\"" : path;

    /// <summary>Reports the problems, in JSON too if that was asked for, and returns the exit code.</summary>
    public static int Fail(bool json, int exitCode, IReadOnlyList<string> problems)
    {
        foreach (var problem in problems)
        {
            Note($"rns: {problem}");
        }

        if (json)
        {
            WriteJson(
                new
                {
                    Format = 1,
                    Status = "failed",
                    Error = string.Join('\n', problems),
                    Problems = problems,
                }
            );
        }

        return exitCode;
    }

    /// <summary>A control character shows as '?', as it may be the cause of the error that quotes it.</summary>
    private static string PrintablePart(string text) =>
        DisplayNames.OneLine(string.Concat(text.Select(c => char.IsControl(c) ? '?' : c)));
}
