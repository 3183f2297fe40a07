using System.Text;

namespace RnS.Experiments;

/// <summary>
/// A file that a user brought. It can be read more than once, even if it came through a pipe, and finds its own
/// encoding.
/// </summary>
internal sealed class UserFile : IDisposable
{
    /// <summary>The path that stands for standard input.</summary>
    public const string StandardInput = "-";

    private const int BufferSize = 1 << 16;

    /// <summary>The file is opened without locking it, as a spreadsheet may have it open too.</summary>
    private const FileShare Shared = FileShare.ReadWrite | FileShare.Delete;

    private readonly FileStream _stream;
    private Encoding? _encoding;

    static UserFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    private UserFile(FileStream stream, string source)
    {
        _stream = stream;
        Source = source;
    }

    /// <summary>What messages call the file.</summary>
    public string Source { get; }

    public TextDecoding Decoding { get; set; } = new();

    /// <summary>The name of the code page, if the text read so far was not Unicode.</summary>
    public string? CodePage => _encoding is null or UTF8Encoding or UnicodeEncoding ? null : _encoding.WebName;

    public long Length => _stream.Length;

    public static UserFile Open(string path, string source, long limit, Func<InvalidInputException> tooLarge)
    {
        try
        {
            var stream =
                path == StandardInput
                    ? Spool(Console.OpenStandardInput(), limit)
                    : new FileStream(path, FileMode.Open, FileAccess.Read, Shared, bufferSize: 0);
            if (!stream.CanSeek || stream.Length == 0)
            {
                stream = Spool(stream, limit);
            }

            if (stream.Length <= limit)
            {
                return new(stream, source);
            }

            stream.Dispose();
            throw tooLarge();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = error switch
            {
                _ when Directory.Exists(path) => "This is a directory, not a file.",
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "There is no such file.",
                _ => $"The file cannot be read. {error.Message}",
            };
            throw new InvalidInputException($"{source}: {cause}");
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

    public TextReader OpenText()
    {
        if (_encoding is null)
        {
            _encoding = EncodingDetector.Detect(OpenBytes, Source, Decoding.CodePage);
            if (CodePage is not null && Decoding.CodePage is null)
            {
                Decoding.Notify?.Invoke(
                    $"{Source} is not Unicode, so Windows-1252 was assumed. If its letters come out wrong, "
                        + "pass --encoding, as in --encoding windows-1251, or save it as UTF-8."
                );
            }
        }

        return new StreamReader(OpenBytes(), _encoding, detectEncodingFromByteOrderMarks: true, BufferSize);
    }

    public void Dispose() => _stream.Dispose();

    /// <summary>Copies a pipe or device, up to just past the limit.</summary>
    private static FileStream Spool(Stream input, long limit)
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
            while (copy.Position <= limit)
            {
                var count = input.Read(buffer);
                if (count == 0)
                {
                    break;
                }

                copy.Write(buffer, 0, count);
            }

            return copy;
        }
    }
}
