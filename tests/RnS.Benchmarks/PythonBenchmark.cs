using System.Diagnostics;
using RnS.Engine;
using RnS.Models;
using RnS.Models.Processes;
using RnS.Models.Python;
using RnS.Streams;
using RnS.Testing;

namespace RnS.Benchmarks;

internal sealed class PythonBenchmark()
    : Benchmark("python", "Replications a second of a Python function in one process")
{
    /// <summary>The tests' packages, NumPy among them, are installed for Debian's own interpreter.</summary>
    private const string DebianPython = "/usr/bin/python3";

    private static readonly TimeSpan Duration = TimeSpan.FromSeconds(2);

    public override Task RunAsync(string[] arguments)
    {
        var interpreter = File.Exists(DebianPython) ? DebianPython : Programs.Python;
        Report(interpreter, "import random", "random.gauss(params['mean'], 1)");
        Report(interpreter, "import random", "random.Random(seed).gauss(params['mean'], 1)");
        Report(interpreter, "import numpy", "numpy.random.normal(params['mean'])");
        Report(interpreter, "import numpy", "numpy.random.default_rng(seed).normal(params['mean'])");
        return Task.CompletedTask;
    }

    private static void Report(string interpreter, string import, string draw)
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(Path.Combine(folder.Path, "sim.py"), $"{import}\ndef simulate(params, seed): return {draw}");
        var spec = new PythonSpec("sim.py", "simulate", folder.Path) { Interpreter = [interpreter] };
        using var simulator = new PythonModel(spec).CreateSimulator(new());
        var system = new SimulatedSystem("a", ("mean", 1.5));
        var streams = new StreamFamily(1, 0, system.Name, common: false);
        var values = new double[Sampler.MaxBatch];

        // The first batch starts the interpreter and is not timed.
        simulator.Run(system, streams, 0, values, default);
        var done = 0L;
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed < Duration)
        {
            var batch = values.AsSpan(0, simulator.Batch);
            simulator.Run(system, streams, done, batch, default);
            done += batch.Length;
        }

        Console.WriteLine($"{draw, -56}{done / clock.Elapsed.TotalSeconds, 9:N0} a second");
    }
}
