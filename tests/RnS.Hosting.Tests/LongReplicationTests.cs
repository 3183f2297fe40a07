using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using Orleans.Configuration;
using RnS.Experiments.Files;
using RnS.Grains.Contracts;
using RnS.Hosting.Embedded;
using RnS.Storage;
using RnS.Testing.Clusters;

namespace RnS.Hosting.Tests;

public sealed class LongReplicationTests
{
    /// <summary>Orleans' default, which a cluster's silos keep.</summary>
    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(30);

    /// <summary>The clock moves by less than the time after which a silent worker loses its leases.</summary>
    private static readonly TimeSpan Step = TimeSpan.FromSeconds(5);

    [Fact]
    public async Task A_replication_that_outlasts_a_call_costs_no_timeout_and_no_retry()
    {
        using var folder = new TempFolder();
        using var directory = RunDirectory.Create(folder["run"], "run");
        var clock = new ManualTimestamps();
        var calls = new CallMonitor(clock);
        await using var silo = await EmbeddedSilo.StartAsync(directory, workers: 2, builder =>
            builder
                .Services.AddSingleton<TimeProvider>(clock)
                .AddSingleton<IOutgoingGrainCallFilter>(calls)
                .Configure<SiloMessagingOptions>(messaging => messaging.ResponseTimeout = CallTimeout)
        );
        var retries = new ConcurrentQueue<long>();
        using var listener = ListenForRetries(silo.Services.GetRequiredService<IMeterFactory>(), retries);
        var text = StallingModel.Experiment(systems: 5, holdFrom: 0, delta: "1", release: folder["release"]);
        await silo.Runs.SubmitAsync("run", ExperimentReader.Parse(text, "experiment", ModelPolicy.Local));
        await TestProcess.UntilAsync("a system is at work", () => calls.HasCalled<ISystemGrain>(since: default));

        // An engine whose calls waited for the replications, or whose workers fell silent, would never get through.
        for (var held = TimeSpan.Zero; held <= CallTimeout + Step; held += Step)
        {
            var now = clock.GetUtcNow();
            await TestProcess.UntilAsync("the worker reports", () => calls.HasCalled<ICoordinatorGrain>(since: now));
            await TestProcess.UntilAsync("no call is near its timeout", () => calls.LongestWait + Step < CallTimeout);
            clock.Advance(Step);
        }

        folder.Write("release", "");
        var last = await silo.Runs.WatchAsync("run", default).LastAsync();

        Assert.Equal(SelectionStatus.Selected, last.Result?.Status);
        Assert.Empty(calls.Timeouts);
        Assert.NotEmpty(retries);
        Assert.Equal(0, retries.Sum());
    }

    private static MeterListener ListenForRetries(IMeterFactory meters, ConcurrentQueue<long> retries)
    {
        var listener = new MeterListener
        {
            InstrumentPublished = (instrument, self) =>
            {
                if (instrument.Meter.Scope == meters && instrument.Name == "rns.retries")
                {
                    self.EnableMeasurementEvents(instrument);
                }
            },
        };
        listener.SetMeasurementEventCallback<long>((_, count, _, _) => retries.Enqueue(count));
        listener.Start();
        return listener;
    }

    /// <summary>
    /// A clock whose readings move only when the test moves them, so nothing expires on a slow machine. Its timers are
    /// real, so heartbeats and polls go on.
    /// </summary>
    private sealed class ManualTimestamps : FakeTimeProvider
    {
        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
            System.CreateTimer(callback, state, dueTime, period);
    }

    /// <summary>Records when grain calls begin, and which of them time out.</summary>
    private sealed class CallMonitor(TimeProvider clock) : IOutgoingGrainCallFilter
    {
        private readonly ConcurrentDictionary<IOutgoingGrainCallContext, DateTimeOffset> _unanswered = new();
        private readonly ConcurrentDictionary<Type, DateTimeOffset> _lastCalled = new();

        public ConcurrentQueue<string> Timeouts { get; } = new();

        public TimeSpan LongestWait =>
            _unanswered.Values.Select(began => clock.GetUtcNow() - began).DefaultIfEmpty().Max();

        public bool HasCalled<TGrain>(DateTimeOffset since) =>
            _lastCalled.TryGetValue(typeof(TGrain), out var last) && last >= since;

        public async Task Invoke(IOutgoingGrainCallContext context)
        {
            var began = clock.GetUtcNow();
            _unanswered[context] = began;
            _lastCalled[context.InterfaceMethod.DeclaringType!] = began;
            try
            {
                await context.Invoke();
            }
            catch (TimeoutException)
            {
                Timeouts.Enqueue(context.MethodName);
                throw;
            }
            finally
            {
                _unanswered.TryRemove(context, out _);
            }
        }
    }
}
