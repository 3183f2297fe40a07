using System.Diagnostics;
using RnS.Results;
using RnS.Testing.Clusters;

namespace RnS.Benchmarks.Clusters;

/// <summary>
/// The seed fixes the faults, their victims and the pauses between them. What each one hits depends on timing.
/// </summary>
internal sealed class Soak()
    : Benchmark("soak", "random faults while runs must end in the embedded result; takes minutes and a seed")
{
    private const int Silos = 3;

    private static readonly string[] Settings =
    [
        "delta: 0.3",
        "delta: 0.5\nprocedure: bootstrap\nmeasure: {quantile: 0.6}",
        "budget: 6000",
        "delta: 0.3\nprocedure: kn\ncrn: true",
        "delta: 0.4\nprocedure: parallel-stopping",
    ];

    private static readonly (string Name, int Weight, Func<ProcessCluster, SiloProcess, Random, Task> Do)[] Faults =
    [
        ("silo killed", 4, (cluster, victim, _) => cluster.LoseAsync(victim)),
        ("silo stopped by SIGTERM", 1, (cluster, victim, _) => cluster.LoseAsync(victim, "TERM")),
        ("silo frozen for up to 20 s", 2, FreezeAsync),
        ("Redis killed for up to 10 s", 2, InterruptRedisAsync),
        ("every silo killed", 1, (cluster, _, _) => cluster.ReplaceAllAsync()),
    ];

    public override bool IsSpeed => false;

    public override async Task RunAsync(string[] arguments)
    {
        var numbers = arguments.Select(ParseWholeNumber).ToList();
        var minutes = numbers is [var first, ..] ? first : 10;
        var seed = numbers is [_, var second, ..] ? second : 1;
        using var cluster = await ProcessCluster.StartAsync(Silos, workers: 3);
        var model = new GatedModel(cluster);
        model.Slow(0.01);
        var random = new Random(seed);
        var clock = Stopwatch.StartNew();
        var deck = Faults.SelectMany(fault => Enumerable.Repeat(fault, fault.Weight)).ToArray();
        var experiments = new List<string>();
        var done = new List<string>();
        while (clock.Elapsed.TotalMinutes < minutes)
        {
            for (
                var going = (await cluster.ListAsync()).Count(run => run.State == RunState.Running);
                going < 2;
                going++
            )
            {
                experiments.Add(
                    GatedModel.Experiment(
                        20,
                        $"seed: {(1000L * seed) + experiments.Count}\n{Settings[experiments.Count % Settings.Length]}"
                    )
                );
                await cluster.SubmitAsync($"soak-{experiments.Count - 1}", experiments[^1]);
            }

            await Task.Delay(random.Next(1000, 8000));

            // A thawed silo may have been slow to learn that it is dead.
            cluster.Silos.RemoveAll(silo => silo.Process.Process.HasExited);
            await cluster.GrowToAsync(Silos);
            if (done.Count % deck.Length == 0)
            {
                random.Shuffle(deck);
            }

            var fault = deck[done.Count % deck.Length];
            Console.Error.WriteLine($"{clock.Elapsed.TotalSeconds, 5:F0} s: {fault.Name}");
            done.Add(fault.Name);
            await fault.Do(cluster, cluster.Silos[random.Next(Silos)], random);
            await cluster.GrowToAsync(Silos);
        }

        model.Open();
        foreach (var (index, experiment) in experiments.Index())
        {
            if (
                (await cluster.ResultAsync($"soak-{index}")).Answer()
                != await GatedModel.RunEmbeddedAsync(experiment, cluster.Folder[$"embedded-{index}"])
            )
            {
                throw new InvalidOperationException(
                    $"Run soak-{index} differs from the embedded run.\n{experiment}\n{cluster.Log}"
                );
            }
        }

        Console.WriteLine(
            string.Join('\n', done.CountBy(name => name).Select(count => $"{count.Value, 4} × {count.Key}"))
        );
        var takeovers = experiments.Select((_, index) => cluster.Terms($"soak-{index}").Count - 1).Sum();
        Console.WriteLine(
            $"{minutes} minutes, seed {seed}: {done.Count} faults, {takeovers} takeovers by a new coordinator."
        );
        Console.WriteLine($"All {experiments.Count} runs ended in the embedded run's result.");
    }

    private static int ParseWholeNumber(string argument)
    {
        if (!int.TryParse(argument, out var number))
        {
            throw new ArgumentException($"'{argument}' is not a whole number.");
        }

        return number;
    }

    /// <summary>
    /// A short freeze goes unnoticed. After a long one the silo finds itself declared dead, and ends.
    /// </summary>
    private static async Task FreezeAsync(ProcessCluster cluster, SiloProcess victim, Random random)
    {
        await cluster.LoseAsync(victim, "STOP");
        await Task.Delay(random.Next(1000, 20_000));
        await victim.Process.SignalAsync("CONT");
        await Task.Delay(TimeSpan.FromSeconds(5));
        if (!victim.Process.Process.HasExited)
        {
            cluster.Silos.Add(victim);
        }
    }

    private static async Task InterruptRedisAsync(ProcessCluster cluster, SiloProcess unharmed, Random random)
    {
        cluster.Redis.Kill();
        await Task.Delay(random.Next(10_000));
        await cluster.Redis.RestartAsync();
    }
}
