using System.Runtime.InteropServices;

namespace RnS.Hosting.Cluster.Storage;

/// <summary>
/// One system's values, in pages of a fixed span of replications. NaN, which no model may return, marks a gap.
/// </summary>
internal sealed class RedisSamples(RedisRecords records, string key)
{
    private const int PageSize = 4096;

    public async Task WriteAsync(long first, ReadOnlyMemory<double> values)
    {
        while (!values.IsEmpty)
        {
            var page = first / PageSize;
            var offset = (int)(first % PageSize);
            var count = Math.Min(values.Length, PageSize - offset);
            var stored = await records.ReadAsync(PageKey(page));
            var merged = Merge(Values(stored), offset, values.Span[..count]);

            // If another writer changed the page meanwhile, the same part is merged into it again.
            if (await records.TryWriteAsync(PageKey(page), merged, stored.Head) is not null)
            {
                first += count;
                values = values[count..];
            }
        }
    }

    public async Task<double[]> ReadAsync()
    {
        var values = new List<double>();
        for (var page = 0L; values.Count == page * PageSize; page++)
        {
            var found = Values(await records.ReadAsync(PageKey(page)));
            var gap = found.IndexOf(double.NaN);
            values.AddRange(gap < 0 ? found : found[..gap]);
        }

        return [.. values];
    }

    private static ReadOnlySpan<double> Values(StoredRecord stored) => MemoryMarshal.Cast<byte, double>(stored.Content);

    private static byte[] Merge(ReadOnlySpan<double> page, int offset, ReadOnlySpan<double> values)
    {
        var bytes = new byte[Math.Max(page.Length, offset + values.Length) * sizeof(double)];
        var merged = MemoryMarshal.Cast<byte, double>(bytes.AsSpan());
        merged.Fill(double.NaN);
        page.CopyTo(merged);
        values.CopyTo(merged[offset..]);
        return bytes;
    }

    private string PageKey(long page) => FormattableString.Invariant($"{key}/{page}");
}
