using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace RnS.Storage;

/// <summary>
/// A file that only grows, in frames that are each whole or ignored: "RnS" and a format byte, then for each frame its
/// length, its CRC-32C and its bytes.
/// </summary>
internal sealed class FrameFile : IDisposable
{
    private const byte Format = 1;
    private const int FrameHeader = 8;

    private readonly SafeFileHandle _file;
    private readonly string _path;

    /// <summary>Opens or creates the file. Appending begins at its start until <see cref="ReadAll"/> has found its end.</summary>
    public FrameFile(string path, FileMode mode) =>
        (_path, _file) = (
            path,
            File.OpenHandle(
                path,
                mode,
                mode == FileMode.Open ? FileAccess.Read : FileAccess.ReadWrite,
                FileShare.ReadWrite | FileShare.Delete
            )
        );

    private static ReadOnlySpan<byte> Magic => [(byte)'R', (byte)'n', (byte)'S', Format];

    private long End { get; set; }

    /// <summary>The frames up to the first that is torn, with the place of each one's bytes.</summary>
    public IEnumerable<(long Offset, byte[] Bytes)> ReadAll()
    {
        var (header, length) = (new byte[FrameHeader], RandomAccess.GetLength(_file));
        if (
            RandomAccess.Read(_file, header, 0) < Magic.Length
            || !header.AsSpan().StartsWith(Magic[..^1])
            || header[Magic.Length - 1] == 0
        )
        {
            yield break;
        }

        if (header[Magic.Length - 1] is > Format and var format)
        {
            throw new InvalidInputException(
                $"{_path} has format {format}, and this RnS reads format {Format}. Upgrade RnS."
            );
        }

        for (End = Magic.Length; RandomAccess.Read(_file, header, End) == FrameHeader; )
        {
            var size = BinaryPrimitives.ReadInt32LittleEndian(header);
            var frame = new byte[size > 0 && size <= length - End - FrameHeader ? size : 0];
            Read(End + FrameHeader, frame);
            if (frame.Length == 0 || Checksum(frame) != BinaryPrimitives.ReadUInt32LittleEndian(header.AsSpan(4)))
            {
                yield break;
            }

            End += FrameHeader + size;
            yield return (End - size, frame);
        }
    }

    public void Read(long offset, Span<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            var read = RandomAccess.Read(_file, bytes, offset);
            offset += read > 0 ? read : throw new EndOfStreamException($"{_path} has been cut short.");
            bytes = bytes[read..];
        }
    }

    /// <summary>Returns the place of the frame's bytes.</summary>
    public long Append(ReadOnlyMemory<byte> frame)
    {
        var header = new byte[(End == 0 ? Magic.Length : 0) + FrameHeader];
        Magic.CopyTo(header);
        BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(^FrameHeader), frame.Length);
        BinaryPrimitives.WriteUInt32LittleEndian(header.AsSpan(^4), Checksum(frame.Span));
        RandomAccess.Write(_file, [header, frame], End);
        End += header.Length + frame.Length;
        return End - frame.Length;
    }

    public void Flush() => RandomAccess.FlushToDisk(_file);

    public void Dispose() => _file.Dispose();

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        var crc = uint.MaxValue;
        foreach (var word in MemoryMarshal.Cast<byte, ulong>(bytes))
        {
            crc = BitOperations.Crc32C(crc, word);
        }

        foreach (var rest in bytes[(bytes.Length & ~7)..])
        {
            crc = BitOperations.Crc32C(crc, rest);
        }

        return ~crc;
    }
}
