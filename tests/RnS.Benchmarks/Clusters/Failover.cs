using System.Diagnostics;
using RnS.Testing.Clusters;

namespace RnS.Benchmarks.Clusters;

/// <summary>
/// Work has gone on when a checkpoint holds a round that began after the fault, and so has all that the lost silo owed.
/// </summary>
internal sealed class Failover()
    : Benchmark(
        "failover",
        "seconds from a fault until a cluster of 3 silos has saved new rounds; takes the number of repeats"
    )
{
    private const int Silos = 3;

    private static readonly (string Name, Func<ProcessCluster, SiloProcess, Task> Do)[] Faults =
    [
        ("A worker's silo killed", (cluster, coordinator) =>
            cluster.LoseAsync(cluster.Silos.First(silo => silo != coordinator))
        ),
        ("The coordinator's silo killed", (cluster, coordinator) => cluster.LoseAsync(coordinator)),
        ("The coordinator's silo frozen", (cluster, coordinator) => cluster.LoseAsync(coordinator, "STOP")),
        ("The coordinator's silo stopped by SIGTERM", (cluster, coordinator) => cluster.LoseAsync(coordinator, "TERM")),
        ("Redis killed and started again", (cluster, _) => cluster.Redis.RestartAsync()),
        ("Every silo killed, and others started", (cluster, _) => cluster.ReplaceAllAsync()),
    ];

    public override async Task RunAsync(string[] arguments)
    {
        var repeats = arguments is [var given] && int.TryParse(given, out var count) && count > 0 ? count : 3;
        using var cluster = await ProcessCluster.StartAsync(Silos, workers: 2);
        new GatedModel(cluster).Slow(0.01);

        // Rounds of a few replications, for longer than this will last.
        await cluster.SubmitAsync(
            "endless",
            GatedModel.Experiment(
                12,
                "seed: 1\nbudget: 10000000\nprocedure: {name: ocba, first_stage: 5, batch: 12, rounds: sequential}"
            )
        );
        Console.WriteLine("| Fault | Median | Longest |\n| --- | --- | --- |");
        foreach (var (name, fault) in Faults)
        {
            var seconds = new List<double>();
            while (seconds.Count < repeats)
            {
                await cluster.GrowToAsync(Silos);
                await cluster.UntilAsync("every silo works", async () =>
                    (await cluster.StatusAsync("endless")).Silos.Count(silo => silo.Replications > 0) == Silos
                );
                var coordinator = await cluster.CoordinatorAsync("endless");
                var round = (await cluster.StatusAsync("endless")).Rounds;
                var clock = Stopwatch.StartNew();
                await fault(cluster, coordinator);

                // What was saved up to a second after the fault may have been done before it.
                await Task.Delay(TimeSpan.FromSeconds(1));
                round = Math.Max(round, (await cluster.StoredAsync("endless")).Rounds);
                await cluster.UntilAsync("work goes on", async () =>
                    (await cluster.StoredAsync("endless")).Rounds > round + 1
                );
                seconds.Add(clock.Elapsed.TotalSeconds);
            }

            seconds.Sort();
            Console.WriteLine($"| {name} | {seconds[repeats / 2]:F1} s | {seconds[^1]:F1} s |");
        }
    }
}
