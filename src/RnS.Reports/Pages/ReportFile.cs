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
    /// <exception cref="InvalidInputException">
    /// It cannot be written, or holds something other than an earlier report.
    /// </exception>
    public ReportFile(string path)
    {
        Path = path;
        if (path.Length == 0 || Directory.Exists(path))
        {
            throw PathError("A report needs the name of a file.");
        }

        if (!Directory.Exists(System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(path))))
        {
            throw PathError("Its folder does not exist.");
        }

        if (new FileInfo(path) is { Exists: true, Length: > 0 } && !IsReport())
        {
            throw PathError("This file is not an RnS report, so it is not replaced. Choose another name.");
        }
    }

    public string Path { get; }

    public static string Version { get; } = typeof(ReportFile).Assembly.GetName().Version!.ToString(3);

    public void Write(Report report)
    {
        var style = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(Blocks.Theme.ToString())));
        var title = Blocks.Shorten(report.Title);
        var policy = Html.Of($"default-src 'none'; style-src 'sha256-{style}'; base-uri 'none'; form-action 'none'");
        var page = Html.Of(
            $"""

            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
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
        try
        {
            File.WriteAllText(Path, Opening + page);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw AccessError(error);
        }
    }

    private bool IsReport()
    {
        try
        {
            using var reader = new StreamReader(Path);
            var head = new char[Opening.Length];
            return head.AsSpan(0, reader.ReadBlock(head)).SequenceEqual(Opening);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw AccessError(error);
        }
    }

    private InvalidInputException AccessError(Exception cause) =>
        PathError($"The report cannot be written. {cause.Message}");

    private InvalidInputException PathError(string problem) => new($"{Path}: {problem}");
}
