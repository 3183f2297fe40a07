using System.Security.Cryptography;
using System.Text;

namespace RnS.Reports.Pages;

/// <summary>A report's title, the question under it, and the rest.</summary>
internal sealed record Report(string Title, string Question, params Html[] Body);

/// <summary>Where a report goes: one HTML file that has no script and fetches nothing.</summary>
internal sealed class ReportFile
{
    private const string Opening = "<!doctype html>\n<html lang=\"en\" class=\"report\">";

    /// <summary>Checks the place at once, before any long work is done for it.</summary>
    /// <exception cref="InvalidInputException">It cannot be written, or holds something other than an earlier report.</exception>
    public ReportFile(string path)
    {
        Path = path;
        var problem =
            path.Length == 0 || Directory.Exists(path) ? "A report needs the name of a file."
            : !Directory.Exists(System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(path)))
                ? "Its folder does not exist."
            : new FileInfo(path) is { Exists: true, Length: > 0 } && !Guarded(IsReport)
                ? "This file is not an RnS report, so it is not replaced. Choose another name."
            : null;
        if (problem is not null)
        {
            throw new InvalidInputException($"{path}: {problem}");
        }
    }

    public string Path { get; }

    public static string Version { get; } = typeof(ReportFile).Assembly.GetName().Version!.ToString(3);

    public void Write(Report report)
    {
        var style = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(Blocks.Theme.ToString())));
        var title = Blocks.Shorten(report.Title);
        var page = Html.Of(
            $"""

            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'sha256-{style}'; base-uri 'none'; form-action 'none'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{title} · RnS report</title>
            <style>{Blocks.Theme}</style>
            </head>
            <body><main>
            <div class="title"><h1>{title}</h1><p>{report.Question}</p></div>
            {report.Body}
            <footer>Written by RnS {Version}.</footer>
            </main></body>
            </html>

            """
        );
        Guarded(() =>
        {
            File.WriteAllText(Path, Opening + page);
            return true;
        });
    }

    private bool IsReport()
    {
        using var reader = new StreamReader(Path);
        var head = new char[Opening.Length];
        return head.AsSpan(0, reader.ReadBlock(head)).SequenceEqual(Opening);
    }

    private bool Guarded(Func<bool> access)
    {
        try
        {
            return access();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"{Path}: The report cannot be written. {error.Message}");
        }
    }
}
