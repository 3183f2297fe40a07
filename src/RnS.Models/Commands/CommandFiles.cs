using System.Text.RegularExpressions;
using RnS.Models.Processes;

namespace RnS.Models.Commands;

/// <summary>Picks out the words of a command that may name files which the model is made of.</summary>
internal static partial class CommandFiles
{
    /// <summary>The program's file, unless it is one that the PATH supplies.</summary>
    public static IEnumerable<string> Program(string program, string directory) =>
        ProgramSearch.Here.OwnFile(program, directory) is { } file ? [file] : [];

    /// <summary>Each argument or <c>option=value</c> that does not look like a file to write.</summary>
    public static IEnumerable<string> Inputs(IReadOnlyList<string> command)
    {
        foreach (var (before, argument) in command.Zip(command.Skip(1)))
        {
            var option = before.StartsWith('-') ? before : "";
            var value = argument;
            if (argument.Split('=', 2) is [var name, var rest])
            {
                option = name;
                value = rest;
            }

            if (!OutputOption().IsMatch(option) && Path.GetExtension(value) is not (".log" or ".tmp"))
            {
                yield return value;
            }
        }
    }

    /// <summary>Whether a file is a script or a program, which a model does not write.</summary>
    public static bool IsCode(string file) => CodeExtension().IsMatch(file);

    [GeneratedRegex(
        @"\.(py|r|sh|bash|awk|[cm]?js|ts|jl|m|rb|pl|lua|tcl|jar|dll|exe|bat|cmd|ps1|nlogo|cir)\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex CodeExtension();

    [GeneratedRegex(
        @"\A-*((?-i:o)|(\w+[-_])?(out|output|log|results?|report|save)([-_]?(file|path|to))?)\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex OutputOption();
}
