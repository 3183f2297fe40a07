using System.Buffers.Binary;
using System.Security.Cryptography;

namespace RnS.Hosting.Cluster.Storage;

/// <summary>
/// One version of a record. Under the record's key are a format byte, the version's id, the content's length and
/// its SHA-256, and then the content itself if it is short. Long content lies in chunks under keys that hold the id.
/// </summary>
internal readonly record struct RecordHead(string? ETag, byte[] Bytes)
{
    public const byte Format = 1;

    /// <summary>
    /// Small enough that Redis, which has one thread, is never kept from a membership update for long.
    /// </summary>
    public const int ChunkSize = 1 << 19;

    private const int InlineLimit = 1 << 16;
    private const int GuidSize = 16;
    private const int IdAt = sizeof(byte);
    private const int LengthAt = IdAt + GuidSize;
    private const int HashAt = LengthAt + sizeof(int);
    private const int Size = HashAt + SHA256.HashSizeInBytes;

    public Guid Id => Bytes.Length < Size ? Guid.Empty : new(Bytes.AsSpan(IdAt..LengthAt));

    public int Length => Bytes.Length < Size ? 0 : BinaryPrimitives.ReadInt32LittleEndian(Bytes.AsSpan(LengthAt));

    public int Chunks => Length <= InlineLimit ? 0 : ((Length - 1) / ChunkSize) + 1;

    public byte[] Inline => Bytes.Length < Size ? [] : Bytes[Size..];

    public static RecordHead For(ReadOnlySpan<byte> content)
    {
        var inline = content.Length <= InlineLimit ? content : [];
        var bytes = new byte[Size + inline.Length];
        bytes[0] = Format;
        Guid.NewGuid().ToByteArray().CopyTo(bytes, IdAt);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(LengthAt), content.Length);
        SHA256.HashData(content, bytes.AsSpan(HashAt..Size));
        inline.CopyTo(bytes.AsSpan(Size));
        return new(null, bytes);
    }

    public bool Matches(byte[] content) =>
        Bytes.Length >= Size && SHA256.HashData(content).AsSpan().SequenceEqual(Bytes.AsSpan(HashAt..Size));
}
