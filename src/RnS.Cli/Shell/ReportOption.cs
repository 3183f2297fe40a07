using System.CommandLine;
using RnS.Reports.Pages;

namespace RnS.Cli.Shell;

/// <summary>The <c>--report</c> flag of a command that has no run directory to report on later.</summary>
internal sealed class ReportOption : Option<string?>
{
    public ReportOption()
        : base("--report")
    {
        Description = "Also write the answer and its charts as one HTML file.";
        HelpName = "FILE";
    }

    /// <summary>The command as it was given, quoted for a POSIX shell.</summary>
    public static string CommandLine(ParseResult parsed) =>
        "rns " + string.Join(' ', parsed.Tokens.Select(token => Quote(token.Value)));

    /// <summary>Null if no report is wanted. Call it before the work, so that a bad place is refused at once.</summary>
    public ReportFile? Open(ParseResult parsed) => parsed.GetValue(this) is { } path ? new(path) : null;

    private static string Quote(string word)
    {
        var isPlain = word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "-_./=:,".Contains(c));
        return isPlain ? word : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
    }
}
