using System.Text;

namespace RnS.Experiments.Tables;

/// <summary>A file that a user brought. It can be read more than once, even if it came through a pipe, and finds its own encoding.</summary>
internal sealed class UserFile : IDisposable
{
    private const int BufferSize = 1 << 16;

    /// <summary>A spreadsheet may have the file open.</summary>
    private const FileShare Shared = FileShare.ReadWrite | FileShare.Delete;

    private readonly FileStream _stream;
    private Encoding? _encoding;

    static UserFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    private UserFile(FileStream stream, string source) => (_stream, Source) = (stream, source);

    /// <summary>What messages call the file.</summary>
    public string Source { get; }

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
            throw new InvalidInputException($"{source}: " + (Directory.Exists(path) ? "This is a directory, not a file."
                : error is FileNotFoundException or DirectoryNotFoundException or ArgumentException ? "There is no such file."
                : $"The file cannot be read. {error.Message}"));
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

    public TextReader OpenText() => new StreamReader(OpenBytes(), _encoding ??= FindEncoding(), detectEncodingFromByteOrderMarks: true, BufferSize);

    public void Dispose() => _stream.Dispose();

    /// <summary>Copies a pipe or device, up to just past the limit.</summary>
    private static FileStream Spool(FileStream input, long limit)
    {
        using (input)
        {
            var copy = new FileStream(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, Shared, bufferSize: 0, FileOptions.DeleteOnClose);
            var buffer = new byte[BufferSize];
            while (copy.Position <= limit && input.Read(buffer) is > 0 and var count)
            {
                copy.Write(buffer, 0, count);
            }

            return copy;
        }
    }

    /// <summary>The encoding to use if there is no byte-order mark. Text in Windows-1252 is next to never valid UTF-8.</summary>
    private Encoding FindEncoding()
    {
        var head = Head(4096);
        if (head is [0xEF, 0xBB, 0xBF, ..] or [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..])
        {
            return Encoding.UTF8;
        }

        // In UTF-16, digits and separators have a zero as every other byte.
        var (even, odd) = (head.Where((b, i) => b == 0 && i % 2 == 0).Count(), head.Where((b, i) => b == 0 && i % 2 == 1).Count());
        if (even + odd > 0)
        {
            return odd > head.Length / 8 && even <= odd / 8 ? Encoding.Unicode
                : even > head.Length / 8 && odd <= even / 8 ? Encoding.BigEndianUnicode
                : throw new InvalidInputException($"{Source}: This is not a text file. If it is compressed, unpack it first.");
        }

        try
        {
            using var strict = new StreamReader(OpenBytes(), new UTF8Encoding(false, throwOnInvalidBytes: true), false, BufferSize);
            var buffer = new char[BufferSize];
            while (strict.Read(buffer) > 0)
            {
            }

            return Encoding.UTF8;
        }
        catch (DecoderFallbackException)
        {
            return Encoding.GetEncoding(1252);
        }
    }
}
