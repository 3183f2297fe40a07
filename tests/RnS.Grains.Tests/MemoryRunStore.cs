using System.Collections.Concurrent;
using RnS.Storage;

namespace RnS.Grains.Tests;

/// <summary>A store that a test cluster's silos share.</summary>
internal sealed class MemoryRunStore : IRunStore
{
    private readonly ConcurrentDictionary<(string Run, string Name), byte[]> _documents = new();
    private readonly ConcurrentDictionary<string, Writer> _checkpoints = new();
    private readonly ConcurrentDictionary<(string Run, int System, long Index), double> _samples = new();

    public Task<IReadOnlyList<string>> ListAsync() =>
        Task.FromResult<IReadOnlyList<string>>([
            .. _documents.Keys.Where(key => key.Name == RunDocuments.Experiment).Select(key => key.Run),
        ]);

    public Task<byte[]?> ReadAsync(string run, string document) =>
        Task.FromResult(_documents.GetValueOrDefault((run, document)));

    public Task WriteAsync(string run, string document, ReadOnlyMemory<byte> content) =>
        Task.FromResult(_documents[(run, document)] = content.ToArray());

    public Task RemoveAsync(string run, string document) =>
        Task.FromResult(_documents.TryRemove((run, document), out _));

    public Task<IReadOnlyList<byte[]>> ReadCheckpointAsync(string run) =>
        Task.FromResult(_checkpoints.GetValueOrDefault(run)?.Frames ?? []);

    public async Task<ICheckpointWriter> OpenCheckpointAsync(string run) =>
        _checkpoints[run] = new Writer { Frames = await ReadCheckpointAsync(run) };

    public Task WriteSamplesAsync(string run, int system, long first, ReadOnlyMemory<double> values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            _samples[(run, system, first + i)] = values.Span[i];
        }

        return Task.CompletedTask;
    }

    public Task<double[]> ReadSamplesAsync(string run, int system) =>
        Task.FromResult<double[]>([
            .. Enumerable
                .Range(0, int.MaxValue)
                .Select(i => (run, system, (long)i))
                .TakeWhile(_samples.ContainsKey)
                .Select(key => _samples[key]),
        ]);

    public Task DeleteAsync(string run)
    {
        _checkpoints.TryRemove(run, out _);
        return Task.WhenAll(RunDocuments.All.Select(document => RemoveAsync(run, document)));
    }

    public void LoseSamples() => _samples.Clear();

    private sealed class Writer : ICheckpointWriter
    {
        public IReadOnlyList<byte[]> Frames { get; set; } = [];

        public Task WriteAsync(ReadOnlyMemory<byte> frame, bool full) =>
            Task.FromResult(Frames = [.. full ? [] : Frames, frame.ToArray()]);

        public void Dispose() { }
    }
}
