using System.CommandLine;
using RnS.Experiments;

namespace RnS.Cli.Shell;

/// <summary>The <c>--encoding</c> flag of a command that reads an experiment or a table.</summary>
internal sealed class EncodingOption : Option<string?>
{
    public EncodingOption()
        : base("--encoding")
    {
        Description = "The code page of a file that is not Unicode, such as windows-1251.";
        HelpName = "NAME";
    }

    /// <summary>Warns once of each file whose code page has to be assumed, however often it is read.</summary>
    public TextDecoding Read(ParseResult parsed)
    {
        HashSet<string> shown = [];
        void Warn(string notice)
        {
            if (shown.Add(notice))
            {
                Terminal.Note(Terminal.WarningParagraph(notice));
            }
        }

        return new(TextDecoding.Named(parsed.GetValue(this)), Warn);
    }
}
