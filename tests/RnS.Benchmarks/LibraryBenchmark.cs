using RnS.Engine;

namespace RnS.Benchmarks;

/// <summary>The model costs next to nothing, so the ratios to the plain loop show what scheduling costs.</summary>
internal sealed class LibraryBenchmark()
    : Benchmark("library", "CPU of Selector and AskAndTell on a very cheap function, against the plain loop")
{
    private const int Turns = 10;
    private const int ItemsPerAsk = 64;

    private static readonly (string Procedure, int Systems, double Step, double Delta)[] Cases =
    [
        ("race", 3, 0.0001, 0.003),
        ("race", 20_000, 0.0002, 0.2),
        ("parallel-stopping", 2000, 0.001, 0.15),
    ];

    public override async Task RunAsync(string[] arguments)
    {
        Console.WriteLine("| Procedure | Systems | Plain loop, ms | 1 worker | 2 workers | Ask and tell |");
        Console.WriteLine("| --- | ---: | ---: | ---: | ---: | ---: |");
        foreach (var (procedure, count, step, delta) in Cases)
        {
            var options = new SelectionOptions
            {
                Goal = Goal.Maximize,
                Delta = delta,
                Procedure = procedure,
                Seed = 1,
            };
            var systems = Enumerable
                .Range(0, count)
                .Select(i => new SimulatedSystem($"s{i}", ("mean", i * step)))
                .ToArray();
            var single = new Selector(options, systems, Simulate) { Workers = 1 };
            var pair = new Selector(options, systems, Simulate) { Workers = 2 };
            var plain = await LeastMillisecondsAsync(() => Task.Run(() => PlainLoop.Run(single.Study)));
            var one = await LeastMillisecondsAsync(() => single.RunAsync()) / plain;
            var two = await LeastMillisecondsAsync(() => pair.RunAsync()) / plain;
            var asked = await LeastMillisecondsAsync(() => Task.Run(() => AskUntilFinished(single.Study))) / plain;
            Console.WriteLine($"| `{procedure}` | {count:N0} | {plain:F0} | {one:F2} | {two:F2} | {asked:F2} |");
        }
    }

    private static Outputs Simulate(SimulatedSystem system, Replication replication) =>
        system.Number("mean") + replication.Random.NextDouble();

    private static void AskUntilFinished(Study study)
    {
        var selection = new AskAndTell(study);
        while (!selection.IsFinished)
        {
            foreach (var work in selection.Ask(ItemsPerAsk))
            {
                selection.Tell(work, Simulate(work.System, work.Replication));
            }
        }
    }

    /// <summary>The cheapest turn is the one least affected by compiling and by other load.</summary>
    private static async Task<double> LeastMillisecondsAsync(Func<Task> run)
    {
        var least = double.MaxValue;
        for (var turn = 0; turn < Turns; turn++)
        {
            var before = Environment.CpuUsage.TotalTime;
            await run();
            least = Math.Min(least, (Environment.CpuUsage.TotalTime - before).TotalMilliseconds);
        }

        return least;
    }
}
