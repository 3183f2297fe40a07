using RnS.Storage;

namespace RnS.Testing;

/// <summary>
/// What the engine relies on in any <see cref="IRunStore"/>. A test class for each store derives from it.
/// </summary>
public abstract class RunStoreConformance
{
    private static readonly byte[] A = [1];
    private static readonly byte[] B = [2, 2];
    private static readonly byte[] C = [3, 3, 3];

    private protected abstract IRunStore Store { get; }

    /// <summary>A run that the store can hold and knows nothing of. It is new for each test.</summary>
    private protected virtual string Run { get; } = $"run-{Guid.NewGuid():N}";

    /// <summary>False for a store that is a single run, and so refuses to delete it.</summary>
    private protected virtual bool CanDelete => true;

    [Fact]
    public async Task A_new_run_has_nothing() => await AssertEmptyAsync();

    [Fact]
    public async Task Each_document_is_written_replaced_and_removed_on_its_own()
    {
        foreach (var (index, document) in RunDocuments.All.Index())
        {
            await Store.WriteAsync(Run, document, C);
            await Store.WriteAsync(Run, document, new[] { (byte)index });
        }

        foreach (var (index, document) in RunDocuments.All.Index())
        {
            Assert.Equal(new[] { (byte)index }, await Store.ReadAsync(Run, document));
            await Store.RemoveAsync(Run, document);
            await Store.RemoveAsync(Run, document);
            Assert.Null(await Store.ReadAsync(Run, document));
        }
    }

    [Fact]
    public async Task A_run_is_listed_once_it_has_an_experiment()
    {
        await Store.WriteAsync(Run, RunDocuments.Model, A);
        Assert.DoesNotContain(Run, await Store.ListAsync());

        await Store.WriteAsync(Run, RunDocuments.Experiment, A);
        await Store.WriteAsync(Run, RunDocuments.Experiment, B);
        Assert.Single(await Store.ListAsync(), Run);
        Assert.Null(await Store.ReadAsync($"{Run}-other", RunDocuments.Experiment));
    }

    [Fact]
    public async Task Frames_extend_a_checkpoint_and_a_full_frame_replaces_it()
    {
        using var writer = await Store.OpenCheckpointAsync(Run);
        await writer.WriteAsync(A, full: true);
        await writer.WriteAsync(B, full: false);
        Assert.Equal([A, B], await Store.ReadCheckpointAsync(Run));

        await writer.WriteAsync(C, full: true);
        await writer.WriteAsync(A, full: false);
        Assert.Equal([C, A], await Store.ReadCheckpointAsync(Run));
    }

    [Fact]
    public async Task Opening_a_checkpoint_keeps_its_frames_and_fences_the_earlier_writer()
    {
        using var earlier = await Store.OpenCheckpointAsync(Run);
        await earlier.WriteAsync(A, full: true);
        using var later = await Store.OpenCheckpointAsync(Run);

        await Assert.ThrowsAsync<CheckpointTakenException>(() => earlier.WriteAsync(B, full: false));
        await Assert.ThrowsAsync<CheckpointTakenException>(() => earlier.WriteAsync(B, full: true));
        Assert.Equal([A], await Store.ReadCheckpointAsync(Run));

        earlier.Dispose();
        await later.WriteAsync(C, full: true);
        Assert.Equal([C], await Store.ReadCheckpointAsync(Run));
    }

    [Fact]
    public async Task A_fenced_writer_stays_fenced_after_its_successor_has_closed()
    {
        using var earlier = await Store.OpenCheckpointAsync(Run);
        using (var later = await Store.OpenCheckpointAsync(Run))
        {
            await later.WriteAsync(A, full: true);
        }

        await Assert.ThrowsAsync<CheckpointTakenException>(() => earlier.WriteAsync(B, full: true));
        Assert.Equal([A], await Store.ReadCheckpointAsync(Run));
    }

    [Fact]
    public async Task Samples_may_overlap_and_are_read_up_to_the_first_gap()
    {
        await WriteSamplesAsync(system: 0, first: 8, count: 4);
        await WriteSamplesAsync(system: 1, first: 0, count: 20);
        Assert.Empty(await Store.ReadSamplesAsync(Run, 0));

        await WriteSamplesAsync(system: 0, first: 0, count: 5);
        await WriteSamplesAsync(system: 0, first: 0, count: 2);
        Assert.Equal(Samples(system: 0, first: 0, count: 5), await Store.ReadSamplesAsync(Run, 0));

        await WriteSamplesAsync(system: 0, first: 3, count: 6);
        Assert.Equal(Samples(system: 0, first: 0, count: 12), await Store.ReadSamplesAsync(Run, 0));
        Assert.Equal(Samples(system: 1, first: 0, count: 20), await Store.ReadSamplesAsync(Run, 1));
    }

    [Fact]
    public async Task Deleting_removes_everything_and_fences_the_writer_or_is_refused_and_removes_nothing()
    {
        await Store.WriteAsync(Run, RunDocuments.Experiment, A);
        await WriteSamplesAsync(system: 0, first: 0, count: 3);
        using var writer = await Store.OpenCheckpointAsync(Run);
        await writer.WriteAsync(B, full: true);

        if (CanDelete)
        {
            await Store.DeleteAsync(Run);
            await Assert.ThrowsAsync<CheckpointTakenException>(() => writer.WriteAsync(C, full: true));
            await AssertEmptyAsync();
        }
        else
        {
            await Assert.ThrowsAsync<RunConflictException>(() => Store.DeleteAsync(Run));
            Assert.Equal(A, await Store.ReadAsync(Run, RunDocuments.Experiment));
            Assert.Equal([B], await Store.ReadCheckpointAsync(Run));
            Assert.Equal(Samples(system: 0, first: 0, count: 3), await Store.ReadSamplesAsync(Run, 0));
        }
    }

    private static double[] Samples(int system, int first, int count) =>
        [.. Enumerable.Range(first, count).Select(replication => system + (replication / 7.0))];

    private Task WriteSamplesAsync(int system, int first, int count) =>
        Store.WriteSamplesAsync(Run, system, first, Samples(system, first, count));

    private async Task AssertEmptyAsync()
    {
        Assert.DoesNotContain(Run, await Store.ListAsync());
        Assert.Empty(await Store.ReadCheckpointAsync(Run));
        Assert.Empty(await Store.ReadSamplesAsync(Run, 0));
        foreach (var document in RunDocuments.All)
        {
            Assert.Null(await Store.ReadAsync(Run, document));
        }
    }
}
