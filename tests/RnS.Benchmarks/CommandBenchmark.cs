using System.Diagnostics;
using RnS.Engine;
using RnS.Modelling;
using RnS.Models.Commands;
using RnS.Streams;
using RnS.Testing;

namespace RnS.Benchmarks;

internal sealed class CommandBenchmark() : Benchmark("command", "Replications a second from one child process")
{
    private const string Script = """
        import json, random, sys
        for line in sys.stdin:
            request = json.loads(line)
            value = random.Random(request["seed"]).gauss(request["params"]["mean"], 1)
            print(json.dumps({"id": request["id"], "value": value}), flush=True)
        """;

    public override Task RunAsync(string[] arguments)
    {
        using var python = new CommandModel(new([Programs.Python, "-c", Script], Path.GetTempPath())).CreateSimulator(
            new()
        );
        using var once = CommandModel
            .Open(new(["echo", "{seed31}"], Path.GetTempPath()) { Once = true }, [])!
            .CreateSimulator(new());
        Report("cheap Python, a large order", python, () => Sampler.MaxBatch);
        Report("cheap Python, an order that may stop", python, () => python.Batch);
        Report("cheap Python, one replication a call", python, () => 1);
        Report("mode: once, with echo", once, () => 1);
        return Task.CompletedTask;
    }

    private static void Report(string title, ISimulator simulator, Func<int> batch)
    {
        var system = new SimulatedSystem("a", ("mean", 1.5));
        var streams = new StreamFamily(1, 0, system.Name, common: false);
        var values = new double[Sampler.MaxBatch];
        simulator.Run(system, streams, 0, values.AsSpan(0, 10), default);

        var done = 0L;
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed.TotalSeconds < 2)
        {
            var count = batch();
            simulator.Run(system, streams, done, values.AsSpan(0, count), default);
            done += count;
        }

        Console.WriteLine($"{title, -46}{done / clock.Elapsed.TotalSeconds, 9:N0} a second");
    }
}
