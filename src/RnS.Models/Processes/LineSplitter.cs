namespace RnS.Models.Processes;

/// <summary>Cuts a stream of bytes into lines of bounded length.</summary>
internal static class LineSplitter
{
    public const int MaxLine = 1 << 20;

    /// <summary>Hands over each line, without its line feed, until the stream ends. False at a line that is too long.</summary>
    public static bool Read(Stream stream, Action<ReadOnlySpan<byte>> onLine)
    {
        var buffer = new byte[16 * 1024];
        var held = 0;
        while (stream.Read(buffer.AsSpan(held)) is > 0 and var count)
        {
            var (start, searched) = (0, held);
            held += count;
            while (buffer.AsSpan(searched..held).IndexOf((byte)'\n') is >= 0 and var offset)
            {
                onLine(buffer.AsSpan(start..(searched + offset)));
                start = searched += offset + 1;
            }

            buffer.AsSpan(start..held).CopyTo(buffer);
            held -= start;
            if (held > MaxLine)
            {
                return false;
            }

            if (held == buffer.Length)
            {
                Array.Resize(ref buffer, Math.Min(2 * held, MaxLine + 1));
            }
        }

        if (held > 0)
        {
            onLine(buffer.AsSpan(0, held));
        }

        return true;
    }
}
