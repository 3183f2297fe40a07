using System.Text;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using RnS.Engine;
using RnS.Grains.Contracts;
using RnS.Results;
using RnS.Storage;

namespace RnS.Grains.Tests;

/// <summary>
/// A coordinator whose run another has taken over must leave it alone. The test plays the other one, directly on the
/// store. The clock moves only when a test moves it, so the coordinator stands aside for as long as the test needs.
/// </summary>
public sealed class DisplacedCoordinatorTests : IAsyncLifetime, IDisposable
{
    private readonly FakeTimeProvider _clock = new();
    private readonly ManualResetEventSlim _modelMayRun = new();
    private readonly Study _study = ConformanceCases.Named("race").Study();
    private readonly EngineCluster _cluster;
    private string _run = "";

    public DisplacedCoordinatorTests() => _cluster = new(silos: 1, workers: 1) { Clock = _clock, HasReminders = true };

    private MemoryRunStore Store => _cluster.Store;

    private ICoordinatorGrain Coordinator => _cluster.Coordinator(_run);

    public static TheoryData<string> Requests => ["delete", "resume", "amend", "submit", "cancel", "status"];

    public async Task InitializeAsync()
    {
        await _cluster.InitializeAsync();
        _run = await _cluster.SubmitAsync(
            InterceptedModel.Study(_study, (_, _, cancellation) => _modelMayRun.Wait(cancellation))
        );
        await TestProcess.UntilAsync("the run has a reminder", HasReminderAsync);
    }

    public Task DisposeAsync() => _cluster.DisposeAsync();

    public void Dispose() => _modelMayRun.Dispose();

    [Theory]
    [MemberData(nameof(Requests))]
    public async Task One_that_stands_aside_puts_off_every_request(string request)
    {
        using var successor = await DisplaceAndLetItNoticeAsync();
        await AssertPutOffAsync(request, successor);
    }

    [Theory]
    [MemberData(nameof(Requests))]
    public async Task One_that_saw_the_run_stop_finds_that_another_has_resumed_it(string request)
    {
        var stopped = await _cluster.Runs.CancelAsync(_run);
        using var successor = await Store.OpenCheckpointAsync(_run);
        await Store.WriteStatusAsync(stopped with { State = RunState.Running, Result = null });

        await AssertPutOffAsync(request, successor);
    }

    [Fact]
    public async Task One_that_has_not_noticed_yet_refuses_to_delete_or_amend()
    {
        using var successor = await Store.OpenCheckpointAsync(_run);
        var before = await DocumentsAsync();

        Assert.Equal(Refusal.Conflict, (await SendAsync("delete")).Refusal);
        Assert.Equal(Refusal.Conflict, (await SendAsync("amend")).Refusal);

        Assert.Equal(before, await DocumentsAsync());
        await successor.WriteAsync(new byte[1], full: true);
    }

    [Fact]
    public async Task One_that_stands_aside_keeps_the_reminder_of_the_run()
    {
        using var successor = await DisplaceAndLetItNoticeAsync();

        await Coordinator.AsReference<IRemindable>().ReceiveReminder("keep-going", default);

        Assert.True(await HasReminderAsync());
    }

    [Fact]
    public async Task One_that_makes_no_progress_still_notices()
    {
        var submitted = await Store.ReadAsync(_run, RunDocuments.Status);
        await AdvanceUntilAsync("a checkpoint is saved", async () =>
            await Store.ReadAsync(_run, RunDocuments.Status) != submitted
        );
        using var successor = await Store.OpenCheckpointAsync(_run);

        await AdvanceUntilAsync("it tries to write", () => Task.FromResult(Store.RefusedFrames > 0));
    }

    [Fact]
    public async Task After_standing_aside_a_new_activation_finishes_the_run()
    {
        using var successorThatDies = await DisplaceAndLetItNoticeAsync();
        _modelMayRun.Set();

        await AdvanceUntilAsync("the run ends", async () =>
        {
            await Coordinator.StatusAsync();
            return (await Store.ReadStatusAsync(_run))!.State != RunState.Running;
        });

        var result = (await Store.ReadStatusAsync(_run))!.Result;
        Assert.Equal(EngineCluster.Exact(PlainLoop.Run(_study).Result()), EngineCluster.Exact(result));
    }

    /// <summary>Cancelling makes the coordinator write a frame, which is how it learns that it was displaced.</summary>
    private async Task<ICheckpointWriter> DisplaceAndLetItNoticeAsync()
    {
        var successor = await Store.OpenCheckpointAsync(_run);
        Assert.Null((await Coordinator.CancelAsync()).Status);
        return successor;
    }

    private async Task AssertPutOffAsync(string request, ICheckpointWriter successor)
    {
        var before = await DocumentsAsync();

        var reply = await SendAsync(request);

        Assert.Equal(before, await DocumentsAsync());

        // This throws if the checkpoint was taken back.
        await successor.WriteAsync(new byte[1], full: true);
        Assert.Equal(new(null, Refusal.Busy), reply);
    }

    private async Task<Reply> SendAsync(string request)
    {
        var stored = Encoding.UTF8.GetString((await Store.ReadAsync(_run, RunDocuments.Experiment))!);
        var reply = request switch
        {
            "delete" => Coordinator.DeleteAsync(),
            "resume" => Coordinator.ResumeAsync(stored),
            "amend" => Coordinator.ResumeAsync(_cluster.Register($"{_run}-amended", _study).Resolved),
            "submit" => Coordinator.SubmitAsync(stored),
            "cancel" => Coordinator.CancelAsync(),
            _ => Coordinator.StatusAsync(),
        };
        return await reply;
    }

    private Task<byte[]?[]> DocumentsAsync() =>
        Task.WhenAll(RunDocuments.All.Select(document => Store.ReadAsync(_run, document)));

    private async Task<bool> HasReminderAsync()
    {
        var table = _cluster.Cluster.Silos[0].ServiceProvider.GetRequiredService<IReminderTable>();
        return (await table.ReadRows(Coordinator.GetGrainId())).Reminders.Count > 0;
    }

    private Task AdvanceUntilAsync(string what, Func<Task<bool>> condition) => TestProcess.UntilAsync(what, () =>
        {
            _clock.Advance(TimeSpan.FromSeconds(1));
            return condition();
        });
}
