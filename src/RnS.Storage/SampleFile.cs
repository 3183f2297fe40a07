using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace RnS.Storage;

/// <summary>
/// The values that systems keep for resampling: frames of a system's index, a first replication, and doubles.
/// </summary>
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

        // The ranges are sorted by their first replication, so one pass finds the first gap.
        var end = 0L;
        foreach (var range in ranges)
        {
            if (range.First > end)
            {
                break;
            }

            end = Math.Max(end, range.First + range.Count);
        }

        var values = new double[end];
        foreach (var (first, count, offset) in ranges.Where(range => range.First < values.Length))
        {
            _file.Read(offset, MemoryMarshal.AsBytes(values.AsSpan((int)first, count)));
        }

        return values;
    }

    public void Dispose() => _file.Dispose();

    private void Index(long offset, byte[] frame)
    {
        var system = BinaryPrimitives.ReadInt32LittleEndian(frame);
        var first = BinaryPrimitives.ReadInt64LittleEndian(frame.AsSpan(sizeof(int)));
        var count = (frame.Length - Header) / sizeof(double);
        if (!_ranges.TryGetValue(system, out var ranges))
        {
            ranges = [];
            _ranges[system] = ranges;
        }

        ranges.Add((first, count, offset + Header));
    }
}
