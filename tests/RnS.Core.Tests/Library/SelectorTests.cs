using System.Collections.Concurrent;
using RnS.Core.Tests.Procedures.Conformance;
using RnS.Engine;
using RnS.Library;
using RnS.Results;

namespace RnS.Core.Tests.Library;

public sealed class SelectorTests : ConformanceSuite
{
    internal static readonly SelectionOptions Options = new()
    {
        Goal = Goal.Maximize,
        Delta = 0.1,
        Seed = 3,
    };
    internal static readonly SimulatedSystem[] Systems =
    [
        new("a", ("mean", 0)),
        new("b", ("mean", 0.3)),
        new("c", ("mean", 0.1)),
    ];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Threads_give_the_result_of_the_plain_loop(string name)
    {
        foreach (var study in WithAndWithoutBudget(name))
        {
            var expected = Run(study).Result().ToJson();
            Assert.Equal(expected, Untimed(await ParallelLoop.RunAsync(study, 1, null, default)));
            Assert.Equal(expected, Untimed(await ParallelLoop.RunAsync(study, 5, null, default)));
        }
    }

    [Fact]
    public async Task A_class_gives_the_result_of_a_lambda_with_one_instance_a_thread_and_all_disposed()
    {
        var made = new ConcurrentBag<OwnedModel>();
        var result = await new Selector(Options, Systems, () =>
        {
            var model = new OwnedModel();
            made.Add(model);
            return model;
        }) { Workers = 4 }.RunAsync();

        Assert.Equal("b", result.Selected[0].Name);
        Assert.Equal(
            Untimed(await new Selector(Options, Systems.Reverse(), Simulate) { Workers = 1 }.RunAsync()),
            Untimed(result)
        );
        Assert.InRange(made.Count, 1, 4);
        Assert.All(made, model => Assert.True(model.IsDisposed));
    }

    /// <summary>
    /// No replication returns until sixteen are running, so this ends only if two systems fill every worker.
    /// </summary>
    [Theory]
    [InlineData("rinott")]
    [InlineData("parallel-stopping")]
    public async Task Two_systems_fill_sixteen_workers(string procedure)
    {
        using var full = new ManualResetEventSlim();
        var running = 0;
        var result = await new Selector(Options with { Procedure = procedure }, Systems[..2], (system, replication) =>
        {
            if (Interlocked.Increment(ref running) == 16)
            {
                full.Set();
            }

            return full.Wait(TimeSpan.FromMinutes(1)) ? Simulate(system, replication) : double.NaN;
        }) { Workers = 16 }.RunAsync();

        Assert.Equal(SelectionStatus.Selected, result.Status);
    }

    [Fact]
    public async Task Cancelling_from_progress_returns_the_leader_and_its_gap()
    {
        using var stop = new CancellationTokenSource();
        var seen = new List<SelectionProgress>();
        var progress = new Listener(now =>
        {
            seen.Add(now);
            if (now.CertifiedGap is not null)
            {
                stop.Cancel();
            }
        });
        var result = await new Selector(Options with { Delta = 1e-9 }, Systems, StallUntilCancelled).RunAsync(
            progress,
            stop.Token
        );

        Assert.Equal(
            (SelectionStatus.Stopped, "cancelled", false),
            (result.Status, result.StoppedBy, result.Guarantee.Met)
        );
        Assert.Equal(
            (result.Replications, result.Selected[0].Name, result.Guarantee.CertifiedGap),
            (seen[^1].Replications, seen[^1].Leader!.Name, seen[^1].CertifiedGap)
        );
        Assert.Empty((await new Selector(Options, Systems, Simulate).RunAsync(cancellation: stop.Token)).Selected);
    }

    [Fact]
    public async Task A_failure_is_thrown_only_if_the_selection_needs_that_replication()
    {
        var options = Options with { Procedure = "parallel-stopping" };
        var clean = await new Selector(options, Systems, Simulate).RunAsync();
        var needed = clean.Selected[0].N;
        Task<SelectionResult> FailingFrom(long index) =>
            new Selector(options, Systems, (system, replication) =>
                system.Name == "b" && replication.Index >= index
                    ? throw new InvalidDataException("broken")
                    : Simulate(system, replication)
            )
            {
                Workers = 8,
            }.RunAsync();

        Assert.Equal(Untimed(clean), Untimed(await FailingFrom(needed)));
        var failure = await Assert.ThrowsAsync<ModelFailedException>(() => FailingFrom(needed - 1));
        Assert.Equal(
            ("b", needed - 1, "broken"),
            (failure.SystemName, failure.Replication, failure.InnerException!.Message)
        );
    }

    [Fact]
    public async Task A_progress_handler_that_throws_ends_the_run()
    {
        var endless = new Selector(Options with { Delta = 1e-9 }, Systems, StallUntilCancelled);
        await Assert.ThrowsAsync<InvalidDataException>(() =>
            endless.RunAsync(new Listener(_ => throw new InvalidDataException()))
        );
    }

    [Fact]
    public void Bad_input_is_refused_before_anything_runs()
    {
        Assert.Equal(
            2,
            Assert
                .Throws<InvalidInputException>(() =>
                    new Selector(Options with { Delta = -1 }, [Systems[0], Systems[0]], Simulate)
                )
                .Problems.Count
        );
        Assert.Throws<InvalidInputException>(() => new AskAndTell(Options, []));
        Assert.Throws<ArgumentOutOfRangeException>(() => new Selector(Options, Systems, Simulate) { Workers = 0 });
    }

    internal static Outputs Simulate(SimulatedSystem system, Replication replication) =>
        system.Number("mean") + Synthetic.Normal(replication.Stream("noise"));

    internal static string Untimed(SelectionResult result) => (result with { Timing = null }).ToJson();

    /// <summary>
    /// The case as it is, and with a budget that cuts its last round where the procedure allows that.
    /// </summary>
    internal static IEnumerable<Study> WithAndWithoutBudget(string name)
    {
        var study = ConformanceCases.Named(name).Study();
        var budget = Run(study).State.Replications - 3;
        return budget < study.Info.LeastBudget(study.Problem)
            ? [study]
            : [study, ConformanceCases.Named(name).Study(change: options => options with { Budget = budget })];
    }

    /// <summary>
    /// Equal systems whose later replications wait, so that no machine is fast enough to end the run.
    /// </summary>
    private static Outputs StallUntilCancelled(SimulatedSystem system, Replication replication)
    {
        if (replication.Index >= 1000)
        {
            replication.Cancellation.WaitHandle.WaitOne();
        }

        return replication.Random.NextDouble();
    }

    private sealed class Listener(Action<SelectionProgress> hear) : IProgress<SelectionProgress>
    {
        public void Report(SelectionProgress value) => hear(value);
    }

    private sealed class OwnedModel : IModel, IDisposable
    {
        private readonly int _thread = Environment.CurrentManagedThreadId;

        public bool IsDisposed { get; private set; }

        public Outputs Simulate(SimulatedSystem system, Replication replication) =>
            _thread == Environment.CurrentManagedThreadId ? SelectorTests.Simulate(system, replication) : double.NaN;

        public void Dispose() => IsDisposed = true;
    }
}
