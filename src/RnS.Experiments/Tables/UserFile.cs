using System.Text;
using RnS.Experiments.Documents;

namespace RnS.Experiments.Tables;

/// <summary>A file that a user brought. It can be read more than once, even if it came through a pipe, and finds its own encoding.</summary>
internal sealed class UserFile : IDisposable
{
    private const int BufferSize = 1 << 16;
    private const int Windows1252 = 1252;

    /// <summary>A noncharacter, as the usual replacement character may be in the text itself.</summary>
    private const char Undecodable = '\uFFFF';

    /// <summary>A spreadsheet may have the file open.</summary>
    private const FileShare Shared = FileShare.ReadWrite | FileShare.Delete;

    private readonly FileStream _stream;
    private Encoding? _encoding;

    static UserFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    private UserFile(FileStream stream, string source) => (_stream, Source) = (stream, source);

    /// <summary>What messages call the file.</summary>
    public string Source { get; }

    /// <summary>Whether the text read so far was not Unicode, so that its code page is a guess.</summary>
    public bool IsLegacy => _encoding?.CodePage == Windows1252;

    public long Length => _stream.Length;

    public static UserFile Open(string path, string source, long limit, Func<InvalidInputException> tooLarge)
    {
        try
        {
            var stream = new FileStream(path, FileMode.Open, FileAccess.Read, Shared, bufferSize: 0);
            stream = stream.CanSeek && stream.Length > 0 ? stream : Spool(stream, limit);
            if (stream.Length <= limit)
            {
                return new(stream, source);
            }

            stream.Dispose();
            throw tooLarge();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(
                $"{source}: "
                    + (
                        Directory.Exists(path) ? "This is a directory, not a file."
                        : error is FileNotFoundException or DirectoryNotFoundException or ArgumentException
                            ? "There is no such file."
                        : $"The file cannot be read. {error.Message}"
                    )
            );
        }
    }

    public byte[] Head(int count)
    {
        var head = new byte[Math.Min(count, Length)];
        using var bytes = OpenBytes();
        bytes.ReadExactly(head);
        return head;
    }

    /// <summary>The bytes from the start, independent of any other reading.</summary>
    public Stream OpenBytes() => new FileStream(_stream.Name, FileMode.Open, FileAccess.Read, Shared, BufferSize);

    public TextReader OpenText() =>
        new StreamReader(OpenBytes(), _encoding ??= FindEncoding(), detectEncodingFromByteOrderMarks: true, BufferSize);

    public void Dispose() => _stream.Dispose();

    /// <summary>Copies a pipe or device, up to just past the limit.</summary>
    private static FileStream Spool(FileStream input, long limit)
    {
        using (input)
        {
            var copy = new FileStream(
                Path.GetTempFileName(),
                FileMode.Open,
                FileAccess.ReadWrite,
                Shared,
                bufferSize: 0,
                FileOptions.DeleteOnClose
            );
            var buffer = new byte[BufferSize];
            while (copy.Position <= limit && input.Read(buffer) is > 0 and var count)
            {
                copy.Write(buffer, 0, count);
            }

            return copy;
        }
    }

    /// <summary>The encoding to use if there is no byte-order mark. Text in Windows-1252 is hardly ever valid UTF-8.</summary>
    private Encoding FindEncoding()
    {
        var head = Head(4096);
        if (head is [0xEF, 0xBB, 0xBF, ..] or [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..])
        {
            return Encoding.UTF8;
        }

        // In UTF-16, digits and separators have a zero as every other byte.
        var (even, odd) = (
            head.Where((b, i) => b == 0 && i % 2 == 0).Count(),
            head.Where((b, i) => b == 0 && i % 2 == 1).Count()
        );
        if (even + odd > 0)
        {
            return odd > head.Length / 8 && even <= odd / 8 ? Encoding.Unicode
                : even > head.Length / 8 && odd <= even / 8 ? Encoding.BigEndianUnicode
                : throw new InvalidInputException(
                    $"{Source}: This is not a text file. If it is compressed, unpack it first."
                );
        }

        var (valid, invalid, line, firstInvalid) = (0L, 0L, 1L, 0L);
        var marking = Encoding.GetEncoding(
            "utf-8",
            EncoderFallback.ReplacementFallback,
            new DecoderReplacementFallback($"{Undecodable}")
        );
        using var text = new StreamReader(OpenBytes(), marking, false, BufferSize);
        var buffer = new char[BufferSize];
        while (buffer.AsSpan(0, text.Read(buffer)) is { IsEmpty: false } block)
        {
            firstInvalid =
                firstInvalid == 0 && block.IndexOf(Undecodable) is >= 0 and var at
                    ? line + block[..at].Count('\n')
                    : firstInvalid;
            line += block.Count('\n');
            for (; block.IndexOfAnyExceptInRange('\0', '\x7F') is >= 0 and var next; block = block[(next + 1)..])
            {
                _ = block[next] == Undecodable ? invalid++ : valid++;
            }
        }

        return invalid == 0 ? Encoding.UTF8
            : invalid >= valid ? Encoding.GetEncoding(Windows1252)
            : throw Faults.Fatal(
                Source,
                firstInvalid,
                "The file looks like UTF-8, but a character on this line is damaged or in another encoding. Correct it, or save the file as UTF-8."
            );
    }
}
