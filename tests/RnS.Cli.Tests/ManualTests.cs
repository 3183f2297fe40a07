using System.Text.RegularExpressions;

namespace RnS.Cli.Tests;

public sealed partial class ManualTests
{
    [Fact]
    public void Every_relative_link_and_anchor_resolves()
    {
        var links = (
            from page in Directory
                .GetFiles(Repository.Path("docs"), "*.md", SearchOption.AllDirectories)
                .Append(Repository.Path("README.md"))
            from link in Link().Matches(Prose(page))
            let file = link.Groups["file"].Value
            let target = file.Length == 0 ? page : Path.GetFullPath(file, Path.GetDirectoryName(page)!)
            select (Page: page, Text: link.Value, Target: target, Anchor: link.Groups["anchor"].Value)
        ).ToList();

        Assert.Contains(links, link => link.Anchor.Length > 0);
        Assert.Empty(
            links
                .Where(link =>
                    !Path.Exists(link.Target) || (link.Anchor.Length > 0 && !Anchors(link.Target).Contains(link.Anchor))
                )
                .Select(link => $"{Path.GetFileName(link.Page)}: {link.Text}")
        );
    }

    private static string Prose(string page) => CodeBlock().Replace(File.ReadAllText(page), "");

    /// <summary>
    /// As GitHub makes them: a heading in lower case, without punctuation, and with hyphens for spaces.
    /// </summary>
    private static IEnumerable<string> Anchors(string page) =>
        Prose(page)
            .Split('\n')
            .Where(line => line.StartsWith('#'))
            .Select(line =>
                string.Concat(
                    line.TrimStart('#')
                        .Trim()
                        .ToLowerInvariant()
                        .Replace(' ', '-')
                        .Where(c => char.IsLetterOrDigit(c) || c is '-' or '_')
                )
            );

    [GeneratedRegex(@"\]\((?![a-z]+:)(?<file>[^)#]*)(#(?<anchor>[^)]*))?\)")]
    private static partial Regex Link();

    [GeneratedRegex("^```.*?^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex CodeBlock();
}
