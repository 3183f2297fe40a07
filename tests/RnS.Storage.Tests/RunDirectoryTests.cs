using RnS.Storage;

namespace RnS.Storage.Tests;

public sealed class RunDirectoryTests : IDisposable
{
    private static readonly byte[][] Older =
    [
        [1, 1, 1],
        [2],
    ];
    private static readonly byte[][] Newer =
    [
        [3, 3, 3, 3, 3, 3, 3, 3, 3],
        [4, 4],
        [5],
    ];

    private readonly TempFolder _folder = new();
    private readonly RunDirectory _run;

    public RunDirectoryTests() => _run = RunDirectory.Create(_folder["my run"], "unused");

    public void Dispose()
    {
        _run.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task A_checkpoint_torn_or_damaged_at_any_byte_falls_back_to_the_last_whole_frame()
    {
        await WriteAsync(Older, Newer);
        var path = _folder["my run/checkpoint.bin"];
        var whole = await File.ReadAllBytesAsync(path);
        Assert.Equal(Newer, await _run.ReadCheckpointAsync(_run.Id));

        // Four bytes name the format, and eight lead each frame.
        int[] ends = [4 + 8 + 9, 4 + 8 + 9 + 8 + 2];
        for (var at = 0; at < whole.Length; at++)
        {
            var wholeFrames = ends.Count(end => end <= at);
            var expected = wholeFrames > 0 ? Newer[..wholeFrames] : Older;
            await File.WriteAllBytesAsync(path, whole[..at]);
            Assert.Equal(expected, await _run.ReadCheckpointAsync(_run.Id));
            await File.WriteAllBytesAsync(
                path,
                [.. whole[..at], (byte)(whole[at] ^ (at == 3 ? 1 : 0x40)), .. whole[(at + 1)..]]
            );
            Assert.Equal(expected, await _run.ReadCheckpointAsync(_run.Id));
        }
    }

    [Fact]
    public async Task A_damaged_checkpoint_does_not_push_out_the_good_one()
    {
        await WriteAsync(Older, Newer);
        _folder.Write("my run/checkpoint.bin", "torn");
        await WriteAsync(Newer);
        _folder.Write("my run/checkpoint.bin", "torn");

        Assert.Equal(Older, await _run.ReadCheckpointAsync(_run.Id));
    }

    [Theory]
    [InlineData("torn", "is damaged")]
    [InlineData("RnS\u0002", "has format 2")]
    public async Task A_checkpoint_that_cannot_be_read_is_never_taken_for_none(string content, string cause)
    {
        _folder.Write("my run/checkpoint.bin", content);
        Assert.Contains(
            cause,
            (await Assert.ThrowsAsync<InvalidInputException>(() => _run.ReadCheckpointAsync(_run.Id))).Message
        );
    }

    [Fact]
    public async Task A_new_writer_ends_the_old_one()
    {
        using var old = await _run.OpenCheckpointAsync(_run.Id);
        await WriteAsync(Newer);
        await Assert.ThrowsAsync<CheckpointTakenException>(() => old.WriteAsync(Older[0], full: true));
    }

    [Fact]
    public async Task Samples_come_back_up_to_the_first_gap_after_reopening()
    {
        await _run.WriteAsync(_run.Id, RunDocuments.Experiment, "{}"u8.ToArray());
        foreach (
            var (system, first, values) in new (int, long, double[])[]
            {
                (0, 2, [2, 3]),
                (1, 0, [9]),
                (0, 0, [0, 1, 2]),
                (0, 5, [5]),
            }
        )
        {
            await _run.WriteSamplesAsync(_run.Id, system, first, values);
        }

        _run.Dispose();
        await File.AppendAllTextAsync(_folder["my run/samples.bin"], "a torn frame");
        using var again = RunDirectory.Open(_run.Path);

        Assert.Equal(new double[] { 0, 1, 2, 3 }, await again.ReadSamplesAsync(again.Id, 0));
        await again.WriteSamplesAsync(again.Id, 0, 4, new double[] { 4 });
        Assert.Equal(new double[] { 0, 1, 2, 3, 4, 5 }, await again.ReadSamplesAsync(again.Id, 0));
    }

    [Fact]
    public async Task A_directory_is_neither_shared_nor_overwritten()
    {
        Assert.Contains(
            "in use",
            Assert.Throws<InvalidInputException>(() => RunDirectory.Create(_run.Path, "x")).Message
        );
        await _run.WriteAsync(_run.Id, RunDocuments.Experiment, "{}"u8.ToArray());
        Assert.Contains("in use", Assert.Throws<InvalidInputException>(() => RunDirectory.Open(_run.Path)).Message);
        _run.Dispose();
        Assert.Contains(
            "never overwrites",
            Assert.Throws<InvalidInputException>(() => RunDirectory.Create(_run.Path, "x")).Message
        );
    }

    [Fact]
    public async Task A_status_that_cannot_be_written_is_remembered_and_saved_on_closing()
    {
        var obstacle = Directory.CreateDirectory(_folder["my run/status.json"]);
        await _run.WriteAsync(_run.Id, RunDocuments.Status, "new"u8.ToArray());
        Assert.Equal("new"u8.ToArray(), await _run.ReadAsync(_run.Id, RunDocuments.Status));

        obstacle.Delete();
        _run.Dispose();
        Assert.Equal("new", await File.ReadAllTextAsync(_folder["my run/status.json"]));
    }

    [Fact]
    public void A_file_in_use_is_tried_again_until_it_is_free_or_the_attempts_run_out()
    {
        var path = _folder.Write("held", "text");
        using var holder = File.Open(path, FileMode.Open, FileAccess.Read, FileShare.None);
        var attempts = 0;
        string Read()
        {
            attempts++;
            if (attempts == 5)
            {
                holder.Dispose();
            }

            return File.ReadAllText(path);
        }

        Assert.Throws<IOException>(() => new FileRetry(3).Run(Read));
        Assert.Equal(3, attempts);
        Assert.Equal("text", new FileRetry(3).Run(Read));
    }

    private async Task WriteAsync(params byte[][][] checkpoints)
    {
        using var writer = await _run.OpenCheckpointAsync(_run.Id);
        foreach (var (index, frame) in checkpoints.SelectMany(frames => frames.Index()))
        {
            await writer.WriteAsync(frame, full: index == 0);
        }
    }
}
