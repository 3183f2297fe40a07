using RnS.Storage;

namespace RnS.Grains.Tests;

/// <summary>A store that a test cluster's silos share.</summary>
internal sealed class MemoryRunStore : IRunStore
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, StoredRun> _runs = [];

    /// <summary>How many frames fenced writers have tried to write.</summary>
    public int RefusedFrames { get; private set; }

    public Task<IReadOnlyList<string>> ListAsync()
    {
        lock (_gate)
        {
            var submitted = _runs.Where(run => run.Value.Documents.ContainsKey(RunDocuments.Experiment));
            return Task.FromResult<IReadOnlyList<string>>([.. submitted.Select(run => run.Key)]);
        }
    }

    public Task<byte[]?> ReadAsync(string run, string document) =>
        Read(run, stored => stored.Documents.GetValueOrDefault(document));

    public Task WriteAsync(string run, string document, ReadOnlyMemory<byte> content) =>
        Change(run, stored => stored.Documents[document] = content.ToArray());

    public Task RemoveAsync(string run, string document) => Change(run, stored => stored.Documents.Remove(document));

    public Task<IReadOnlyList<byte[]>> ReadCheckpointAsync(string run) =>
        Read<IReadOnlyList<byte[]>>(run, stored => [.. stored.Frames]);

    public async Task<ICheckpointWriter> OpenCheckpointAsync(string run)
    {
        var writer = new Writer(this, run);
        await Change(run, stored => stored.Writer = writer);
        return writer;
    }

    public Task WriteSamplesAsync(string run, int system, long first, ReadOnlyMemory<double> values) =>
        Change(run, stored =>
        {
            for (var i = 0; i < values.Length; i++)
            {
                stored.Samples[(system, first + i)] = values.Span[i];
            }
        });

    public Task<double[]> ReadSamplesAsync(string run, int system) => Read(run, stored =>
        {
            var values = new List<double>();
            while (stored.Samples.TryGetValue((system, values.Count), out var value))
            {
                values.Add(value);
            }

            return values.ToArray();
        });

    public Task DeleteAsync(string run) => Change(run, _ => _runs.Remove(run));

    public Task LoseSamplesAsync(string run) => Change(run, stored => stored.Samples.Clear());

    private Task<T> Read<T>(string run, Func<StoredRun, T> read)
    {
        lock (_gate)
        {
            return Task.FromResult(read(_runs.GetValueOrDefault(run) ?? new()));
        }
    }

    private Task Change(string run, Action<StoredRun> change)
    {
        lock (_gate)
        {
            _runs.TryAdd(run, new());
            change(_runs[run]);
            return Task.CompletedTask;
        }
    }

    private sealed class StoredRun
    {
        public Dictionary<string, byte[]> Documents { get; } = [];

        public Dictionary<(int System, long Replication), double> Samples { get; } = [];

        public List<byte[]> Frames { get; } = [];

        /// <summary>The only writer that may add frames.</summary>
        public Writer? Writer { get; set; }
    }

    private sealed class Writer(MemoryRunStore store, string run) : ICheckpointWriter
    {
        public Task WriteAsync(ReadOnlyMemory<byte> frame, bool full) => store.Change(run, stored =>
            {
                if (stored.Writer != this)
                {
                    store.RefusedFrames++;
                    throw new CheckpointTakenException(run);
                }

                if (full)
                {
                    stored.Frames.Clear();
                }

                stored.Frames.Add(frame.ToArray());
            });

        public void Dispose() { }
    }
}
