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
    private const int FrameHeader = sizeof(int) + sizeof(uint);

    private readonly SafeFileHandle _file;
    private readonly string _path;

    /// <summary>
    /// Opens or creates the file. Appending begins at its start until <see cref="ReadAll"/> has found its end.
    /// </summary>
    public FrameFile(string path, FileMode mode)
    {
        var access = mode == FileMode.Open ? FileAccess.Read : FileAccess.ReadWrite;
        _path = path;
        _file = File.OpenHandle(path, mode, access, FileShare.ReadWrite | FileShare.Delete);
    }

    private static ReadOnlySpan<byte> Magic => [(byte)'R', (byte)'n', (byte)'S', Format];

    private long End { get; set; }

    /// <summary>The frames up to the first that is incomplete or damaged, each with the offset of its bytes.</summary>
    public IEnumerable<(long Offset, byte[] Bytes)> ReadAll()
    {
        var header = new byte[FrameHeader];
        var length = RandomAccess.GetLength(_file);
        if (
            RandomAccess.Read(_file, header, 0) < Magic.Length
            || !header.AsSpan().StartsWith(Magic[..^1])
            || header[Magic.Length - 1] == 0
        )
        {
            yield break;
        }

        var format = header[Magic.Length - 1];
        if (format > Format)
        {
            throw new InvalidInputException(
                $"{_path} has format {format}, and this RnS reads format {Format}. Upgrade RnS."
            );
        }

        End = Magic.Length;
        while (RandomAccess.Read(_file, header, End) == FrameHeader)
        {
            var size = BinaryPrimitives.ReadInt32LittleEndian(header);
            if (size <= 0 || size > length - End - FrameHeader)
            {
                yield break;
            }

            var frame = new byte[size];
            Read(End + FrameHeader, frame);
            if (Checksum(frame) != BinaryPrimitives.ReadUInt32LittleEndian(header.AsSpan(sizeof(int))))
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
            if (read == 0)
            {
                throw new EndOfStreamException($"{_path} has been cut short.");
            }

            offset += read;
            bytes = bytes[read..];
        }
    }

    /// <summary>Returns the offset of the frame's bytes.</summary>
    public long Append(ReadOnlyMemory<byte> frame)
    {
        // The first frame is preceded by the file's signature. For later ones, the length overwrites it in the buffer.
        var header = new byte[(End == 0 ? Magic.Length : 0) + FrameHeader];
        Magic.CopyTo(header);
        BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(^FrameHeader), frame.Length);
        BinaryPrimitives.WriteUInt32LittleEndian(header.AsSpan(^sizeof(uint)), Checksum(frame.Span));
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

        foreach (var rest in bytes[^(bytes.Length % sizeof(ulong))..])
        {
            crc = BitOperations.Crc32C(crc, rest);
        }

        return ~crc;
    }
}
