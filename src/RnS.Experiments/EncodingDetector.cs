using System.Text;

namespace RnS.Experiments;

/// <summary>Tells UTF-8, UTF-16 and a legacy code page apart by a file's bytes.</summary>
internal static class EncodingDetector
{
    private const int Windows1252 = 1252;
    private const int HeadLength = 4096;
    private const int BufferSize = 1 << 16;

    /// <summary>
    /// UTF-16 needs zeros in one of this many bytes, and this many times more on one side than on the other.
    /// </summary>
    private const int ZeroRatio = 8;

    /// <summary>
    /// Stands for bytes that are not UTF-8. It is a noncharacter, as the usual replacement character may be in the text
    /// itself.
    /// </summary>
    private const char Undecodable = '\uFFFF';

    /// <summary>
    /// The encoding to use if there is no byte-order mark. <paramref name="open"/> gives the bytes from the start.
    /// Text that is not Unicode is taken to be in <paramref name="codePage"/>, or else in Windows-1252.
    /// </summary>
    /// <exception cref="InvalidInputException">The file is not text, or mixes encodings.</exception>
    public static Encoding Detect(Func<Stream> open, string source, Encoding? codePage)
    {
        using var bytes = open();
        var head = new byte[Math.Min(HeadLength, bytes.Length)];
        bytes.ReadExactly(head);
        if (head is [0xEF, 0xBB, 0xBF, ..] or [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..])
        {
            return Encoding.UTF8;
        }

        return head.Contains((byte)0) ? Utf16ByteOrder(head, source) : Utf8OrCodePage(open(), source, codePage);
    }

    /// <summary>In UTF-16, digits and separators have a zero as every other byte.</summary>
    private static Encoding Utf16ByteOrder(byte[] head, string source)
    {
        var evenZeros = head.Where((b, i) => b == 0 && i % 2 == 0).Count();
        var oddZeros = head.Where((b, i) => b == 0 && i % 2 == 1).Count();
        if (oddZeros > head.Length / ZeroRatio && evenZeros <= oddZeros / ZeroRatio)
        {
            return Encoding.Unicode;
        }

        if (evenZeros > head.Length / ZeroRatio && oddZeros <= evenZeros / ZeroRatio)
        {
            return Encoding.BigEndianUnicode;
        }

        throw new InvalidInputException($"{source}: This is not a text file. If it is compressed, unpack it first.");
    }

    /// <summary>
    /// Counts the valid and invalid characters beyond ASCII. Text in Windows-1252 is hardly ever valid UTF-8.
    /// </summary>
    private static Encoding Utf8OrCodePage(Stream bytes, string source, Encoding? codePage)
    {
        var valid = 0L;
        var invalid = 0L;
        var line = 1L;
        var firstInvalidLine = 0L;
        var marking = Encoding.GetEncoding(
            "utf-8",
            EncoderFallback.ReplacementFallback,
            new DecoderReplacementFallback($"{Undecodable}")
        );
        using var text = new StreamReader(bytes, marking, false, BufferSize);
        var buffer = new char[BufferSize];
        for (var length = text.Read(buffer); length > 0; length = text.Read(buffer))
        {
            var block = buffer.AsSpan(0, length);
            var undecodable = block.Count(Undecodable);
            if (undecodable > 0 && invalid == 0)
            {
                firstInvalidLine = line + block[..block.IndexOf(Undecodable)].Count('\n');
            }

            line += block.Count('\n');
            invalid += undecodable;
            valid += CountNonAscii(block) - undecodable;
        }

        if (invalid == 0)
        {
            return Encoding.UTF8;
        }

        if (codePage is not (null or UTF8Encoding))
        {
            return codePage;
        }

        if (codePage is null && invalid >= valid)
        {
            return Encoding.GetEncoding(Windows1252);
        }

        throw InputErrors.Fatal(
            source,
            firstInvalidLine,
            (codePage is null ? "The file looks like UTF-8" : "The file is said to be UTF-8")
                + ", but a character on this line is damaged or in another encoding. "
                + "Correct it, save the file as UTF-8, or name its code page with --encoding."
        );
    }

    private static int CountNonAscii(ReadOnlySpan<char> text)
    {
        for (var count = 0; ; count++)
        {
            var next = text.IndexOfAnyExceptInRange('\0', '\x7F');
            if (next < 0)
            {
                return count;
            }

            text = text[(next + 1)..];
        }
    }
}
