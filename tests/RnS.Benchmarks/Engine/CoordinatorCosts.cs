using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;
using RnS.Engine;
using RnS.Grains.Contracts;
using RnS.Scheduling;
using RnS.Statistics;
using RnS.Testing;

namespace RnS.Benchmarks.Engine;

/// <summary>Plays the workers' side at no cost, so that only the coordinator's own work is timed.</summary>
internal sealed class CoordinatorCosts()
    : Benchmark("coordinator", "what the coordinator pays for an order, a round and a checkpoint, at a million systems")
{
    private const int Systems = 1_000_000;
    private const int Slots = 64;

    public override Task RunAsync(string[] arguments)
    {
        using var services = new ServiceCollection().AddSerializer().BuildServiceProvider();
        var serializer = services.GetRequiredService<Serializer>();
        var selection = new Selection(
            Synthetic.Study(Known.Options("race") with { Delta = 0.1 }, Systems, (_, _) => 0)
        );
        var scheduler = new LeaseScheduler(selection);
        var sizer = new LeaseSizer(scheduler);
        var checkpoint = new Checkpoint(selection);
        var random = new Random(1);
        var scheduling = new Stopwatch();
        var wire = new Stopwatch();
        var saving = new Stopwatch();
        var planning = new Stopwatch();
        scheduler.BeginNextPass();
        var pass = PassMessage.Of(scheduler.Pass, Systems);
        checkpoint.Save(full: true);
        var leases = 0;
        ReportMessage[] reports = [];
        while (scheduler.OpenOrders > 0)
        {
            var sent = serializer.SerializeToArray(
                new WorkerHeartbeat("run|0123456789abcdef|127.0.0.1:11111@1", default, Slots, false, 0, 0, 0, reports)
            );
            var heartbeat = Timed(wire, () => serializer.Deserialize<WorkerHeartbeat>(sent))!;
            var granted = Timed(scheduling, () =>
            {
                foreach (var message in heartbeat.Reports)
                {
                    var report = message.ToReport();
                    sizer.Observe(report);
                    scheduler.Complete(report);
                }

                return sizer.Grant(heartbeat.ToLoad(), Slots).Select(lease => LeaseMessage.Of(lease, pass)).ToArray();
            });
            Timed(wire, () => serializer.SerializeToArray(granted));
            leases += granted.Length;
            reports = Array.ConvertAll(granted, lease => new ReportMessage(lease.Id, lease.System)
            {
                Summary = SummaryMessage.Of(
                    new(lease.First + lease.Count, random.NextDouble(), lease.First + lease.Count, 0, Traits.Other)
                ),
                Reached = lease.First + lease.Count,
                HeldUpTo = lease.First + lease.Count,
                PassNumber = lease.Pass.Number,
                Simulated = lease.Count,
                Seconds = 0.005 * lease.Count,
            });
        }

        var bytes = Timed(saving, () => checkpoint.Save(full: false)).Length;
        Timed(planning, selection.Advance);
        Console.WriteLine(
            $"a lease:      {scheduling.Elapsed.TotalMicroseconds / leases:F2} µs to grant and record, "
                + $"{wire.Elapsed.TotalMicroseconds / leases:F2} µs to encode and decode"
        );
        Console.WriteLine(
            $"a checkpoint: {saving.Elapsed.TotalMicroseconds / Systems:F2} µs "
                + $"and {bytes / Systems} bytes for each system that changed"
        );
        Console.WriteLine(
            $"a round:      {planning.Elapsed.TotalMicroseconds / Systems:F2} µs a system for race to plan it"
        );
        return Task.CompletedTask;
    }

    private static T Timed<T>(Stopwatch clock, Func<T> work)
    {
        clock.Start();
        var result = work();
        clock.Stop();
        return result;
    }
}
