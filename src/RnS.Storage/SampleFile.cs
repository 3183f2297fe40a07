using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace RnS.Storage;

/// <summary>The values that systems keep for resampling: frames of a system's index, a first replication, and doubles.</summary>
internal sealed class SampleFile : IDisposable
{
    private const int Header = sizeof(int) + sizeof(long);

    private readonly FrameFile _file;
    private readonly Dictionary<int, List<(long First, int Count, long Offset)>> _ranges = [];

    public SampleFile(string path)
    {
        _file = new(path, FileMode.OpenOrCreate);
        foreach (var (offset, frame) in _file.ReadAll())
        {
            Index(offset, frame);
        }
    }

    public void Write(int system, long first, ReadOnlySpan<double> values)
    {
        var frame = new byte[Header + (values.Length * sizeof(double))];
        BinaryPrimitives.WriteInt32LittleEndian(frame, system);
        BinaryPrimitives.WriteInt64LittleEndian(frame.AsSpan(sizeof(int)), first);
        MemoryMarshal.AsBytes(values).CopyTo(frame.AsSpan(Header));
        lock (_ranges)
        {
            Index(_file.Append(frame), frame);
        }
    }

    public double[] Read(int system)
    {
        List<(long First, int Count, long Offset)> ranges;
        lock (_ranges)
        {
            ranges = [.. (_ranges.GetValueOrDefault(system) ?? []).Order()];
        }

        var values = new double[
            ranges.Aggregate(0L, (end, range) => range.First <= end ? Math.Max(end, range.First + range.Count) : end)
        ];
        foreach (var (first, count, offset) in ranges.Where(range => range.First < values.Length))
        {
            _file.Read(offset, MemoryMarshal.AsBytes(values.AsSpan((int)first, count)));
        }

        return values;
    }

    public void Dispose() => _file.Dispose();

    private void Index(long offset, byte[] frame) =>
        (
            CollectionsMarshal.GetValueRefOrAddDefault(
                _ranges,
                BinaryPrimitives.ReadInt32LittleEndian(frame),
                out _
            ) ??= []
        ).Add(
            (
                BinaryPrimitives.ReadInt64LittleEndian(frame.AsSpan(sizeof(int))),
                (frame.Length - Header) / sizeof(double),
                offset + Header
            )
        );
}
