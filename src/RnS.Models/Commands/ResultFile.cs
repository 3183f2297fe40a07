using System.Text;
using RnS.Models.Processes;

namespace RnS.Models.Commands;

/// <summary>Reads the file in which a program has left its result.</summary>
internal static class ResultFile
{
    /// <summary>The encoding that a UTF-16 byte-order mark names, as Windows programs write it; or null.</summary>
    public static Encoding? Utf16Of(ReadOnlySpan<byte> start) =>
        start switch
        {
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    /// <summary>Hands each line to the scanner, however lines end. Null if all were read.</summary>
    public static AttemptFailure? Scan(string path, string name, OutputScanner scanner)
    {
        if (!File.Exists(path))
        {
            return new($"exited with code 0, but wrote no file '{name}' in its working directory.", IsRetryable: true);
        }

        try
        {
            using var stream = OpenAsUtf8(path);
            if (!LineSplitter.Read(stream, line => Array.ForEach(LineSplitter.Text(line).Split('\r'), scanner.Add)))
            {
                return new($"wrote a line longer than the limit of 1 MB to '{name}'.", IsRetryable: false);
            }

            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return new($"left a file '{name}' that cannot be read. {error.Message}", IsRetryable: true);
        }
    }

    private static Stream OpenAsUtf8(string path)
    {
        // A named pipe has no length either, and opening it would wait for a writer that never comes.
        if (new FileInfo(path).Length == 0)
        {
            return Stream.Null;
        }

        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        Span<byte> start = stackalloc byte[2];
        file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        file.Position = 0;
        return Utf16Of(start) is { } utf16 ? Encoding.CreateTranscodingStream(file, utf16, Encoding.UTF8) : file;
    }
}
