using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;
using RnS.Engine;
using RnS.Grains.Contracts;
using RnS.Grains.Coordination;
using RnS.Statistics;
using RnS.Testing;

namespace RnS.Benchmarks.Engine;

/// <summary>Plays the workers' side at no cost, so that only the coordinator's own work is timed.</summary>
internal sealed class CoordinatorCosts()
    : Benchmark("coordinator", "what the coordinator pays for an order, a round and a checkpoint, at a million systems")
{
    private const int Systems = 1_000_000,
        Slots = 64;

    public override Task RunAsync(string[] arguments)
    {
        using var services = new ServiceCollection().AddSerializer().BuildServiceProvider();
        var serializer = services.GetRequiredService<Serializer>();
        var selection = new Selection(
            Synthetic.Study(Known.Options("race") with { Delta = 0.1 }, Systems, (_, _) => 0)
        );
        var (dispatcher, checkpoint, random) = (new Dispatcher(selection), new Checkpoint(selection), new Random(1));
        var (dispatching, wire, saving, planning) = (
            new Stopwatch(),
            new Stopwatch(),
            new Stopwatch(),
            new Stopwatch()
        );
        selection.Advance();
        dispatcher.Begin();
        checkpoint.Save(full: true);
        var leases = 0;
        for (Report[] reports = []; dispatcher.Unfinished > 0; )
        {
            var sent = serializer.SerializeToArray(
                new Visit("run|0123456789abcdef|127.0.0.1:11111@1", default, Slots, false, 0, 0, 0, reports)
            );
            var visit = Timed(wire, () => serializer.Deserialize<Visit>(sent))!;
            var granted = Timed(dispatching, () =>
            {
                Array.ForEach(visit.Reports, dispatcher.Accept);
                return dispatcher.Grant(visit, Slots).ToArray();
            });
            Timed(wire, () => serializer.SerializeToArray(granted));
            leases += granted.Length;
            reports = Array.ConvertAll(granted, lease => new Report(lease.Id, lease.System)
            {
                Summary = Moments.Of(new(lease.End, random.NextDouble(), lease.End, 0, Traits.Other)),
                Reached = lease.End,
                Held = lease.End,
                Pass = lease.Pass.Number,
                Simulated = lease.Count,
                Seconds = 0.005 * lease.Count,
            });
        }

        var bytes = Timed(saving, () => checkpoint.Save(full: false)).Length;
        Timed(planning, selection.Advance);
        Console.WriteLine(
            $"a lease:      {dispatching.Elapsed.TotalMicroseconds / leases:F2} µs to grant and record, {wire.Elapsed.TotalMicroseconds / leases:F2} µs to encode and decode"
        );
        Console.WriteLine(
            $"a checkpoint: {saving.Elapsed.TotalMicroseconds / Systems:F2} µs and {bytes / Systems} bytes for each system that changed"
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
