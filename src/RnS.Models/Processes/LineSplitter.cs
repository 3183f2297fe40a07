using System.Text;

namespace RnS.Models.Processes;

/// <summary>Cuts a stream of bytes into lines of bounded length.</summary>
internal static class LineSplitter
{
    public const int MaxLine = 1 << 20;
    private const int InitialBufferSize = 16 * 1024;

    /// <summary>
    /// Hands over each line, without its line feed, until the stream ends. False at a line that is too long.
    /// </summary>
    public static bool Read(Stream stream, Action<ReadOnlySpan<byte>> onLine)
    {
        var buffer = new byte[InitialBufferSize];

        // The buffer starts with this many bytes of a line that is not yet complete.
        var held = 0;
        for (var count = stream.Read(buffer); count > 0; count = stream.Read(buffer.AsSpan(held)))
        {
            var start = 0;
            var searched = held;
            held += count;
            while (true)
            {
                var offset = buffer.AsSpan(searched..held).IndexOf((byte)'\n');
                if (offset < 0)
                {
                    break;
                }

                onLine(buffer.AsSpan(start..(searched + offset)));
                searched += offset + 1;
                start = searched;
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

    /// <summary>A line of UTF-8 as text, without a byte-order mark or a carriage return at its ends.</summary>
    public static string Text(ReadOnlySpan<byte> line) =>
        Encoding.UTF8.GetString(line).TrimStart('\uFEFF').TrimEnd('\r');
}
