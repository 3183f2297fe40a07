using System.Text;

namespace RnS.Models.Processes;

/// <summary>The end of a stream, in constant memory however much is written.</summary>
internal sealed class OutputTail
{
    private const int Capacity = 4096;
    private const int MaxLines = 20;

    private readonly Lock _gate = new();
    private readonly byte[] _bytes = new byte[2 * Capacity];
    private int _length;

    public void Append(ReadOnlySpan<byte> bytes)
    {
        bytes = bytes[Math.Max(0, bytes.Length - Capacity)..];
        lock (_gate)
        {
            if (_length + bytes.Length > _bytes.Length)
            {
                _bytes.AsSpan(_length - Capacity, Capacity).CopyTo(_bytes);
                _length = Capacity;
            }

            bytes.CopyTo(_bytes.AsSpan(_length));
            _length += bytes.Length;
        }
    }

    /// <summary>The last lines that are not blank.</summary>
    public IReadOnlyList<string> Lines()
    {
        lock (_gate)
        {
            var text = Encoding.UTF8.GetString(_bytes.AsSpan()[Math.Max(0, _length - Capacity).._length]);
            return [.. text.Split('\r', '\n').Where(line => !string.IsNullOrWhiteSpace(line)).TakeLast(MaxLines)];
        }
    }
}
